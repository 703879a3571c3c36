import { isDeepStrictEqual } from 'node:util';
import { ApiObject } from 'cdk8s';
import { Construct, type IConstruct } from 'constructs';
import { messageOf, type Report } from '../findings/finding';
import { INVALID_PROP, RENDER_FAILED } from '../findings/rules';
import type { RunHashPlaceholder } from '../model/run-hash';
import { asGiven, type LateProps } from '../props/validators';
import { hasOwnResolvers, isToken, resolvedProp } from './resolvers';
import { storedTree } from '../util/stored-tree';

interface Host {
  readonly isBusy: boolean;
  readonly placeholder: RunHashPlaceholder;
  addCheckOf(construct: IConstruct, check: (report: Report) => void): void;
}

/** Lets a construct's props hold tokens, which are resolved and checked each time that the prop is read. */
export function lateProps(construct: IConstruct, host: Host): LateProps {
  return {
    mayChange: (value) => holdsToken(value, host.placeholder) || hasOwnResolvers(construct),
    defer(given, place, validator) {
      const evaluate = (report: Report): unknown => {
        try {
          const object = storedTree(construct).find(ApiObject.isApiObject) as ApiObject | undefined;
          const value = resolvedProp(place.split('.'), given, object);
          return validator(value, place, report);
        } catch (error) {
          const cause = `${place} could not be resolved: ${messageOf(error)}`;
          return void report(RENDER_FAILED, cause, 'Correct its Lazy, or the resolver.');
        }
      };
      const readEarly: unknown[] = [];
      host.addCheckOf(construct, (report) => {
        const value = evaluate(report);
        if (readEarly.every((early) => isDeepStrictEqual(early, value))) return;
        const cause = `${place} is needed when the construct is created, and its Lazy gave another value afterwards.`;
        report(INVALID_PROP, cause, 'Give it a plain value.');
      });
      return () => {
        const value = evaluate(() => {});
        if (!host.isBusy) readEarly.push(value);
        return value;
      };
    },
  };
}

/** On the way, it shows the placeholder each string, so that the user's text is never taken for it. */
function holdsToken(value: unknown, placeholder: RunHashPlaceholder, seen?: Set<unknown>): boolean {
  if (typeof value === 'string') placeholder.avoid(value);
  if (typeof value !== 'object' || value === null || Construct.isConstruct(value) || seen?.has(value)) return false;
  if (isToken(value)) return true;
  const visited = (seen ?? new Set()).add(value);
  return Object.values(asGiven(value)).filter((field) => holdsToken(field, placeholder, visited)).length > 0;
}
