import type { IConstruct } from 'constructs';
import { Rule, type Finding } from '../findings/finding';
import { BAD_ACKNOWLEDGEMENT } from '../findings/rules';
import { nearest } from '../findings/suggest';
import { Synthesis } from './synthesis';

/** A decision to live with one kind of finding. */
export interface Acknowledgement {
  /** The finding's id, as printed in brackets after it. */
  readonly id: string;
  /** Why it is acceptable here, for the next reader. */
  readonly reason: string;
}

/** The findings of a construct and of everything below it. */
export class Checks {
  static of(scope: IConstruct): Checks {
    return new Checks(scope);
  }

  private constructor(private readonly scope: IConstruct) {}

  /** All of them, acknowledged ones too. Reading this renders the app, but neither prints nor throws. */
  get findings(): Finding[] {
    const byConstruct = Synthesis.of(this.scope).findings();
    return this.scope.node.findAll().flatMap((construct) => byConstruct.get(construct) ?? []);
  }

  /** Silences a warning, or waives an error that allows it, here and below. */
  acknowledge(acknowledgement: Acknowledgement): void {
    const { id, reason } = acknowledgement;
    const synthesis = Synthesis.of(this.scope);
    const refuse = (cause: string, fix: string): void =>
      synthesis.reporter(this.scope)(BAD_ACKNOWLEDGEMENT, cause, fix);
    const rule = Rule.all().find((each) => each.id === id);
    if (!rule) {
      const ids = Rule.all().map((each) => each.id);
      const meant = nearest(String(id), ids, 4);
      refuse(`No finding has the id "${id}".`, meant ? `Did you mean ${meant}?` : 'Copy the id from the finding.');
    } else if (!rule.waivable) {
      refuse(`${id} cannot be acknowledged, since the output would not work.`, 'Follow the fix that it gives.');
    } else if (typeof reason !== 'string' || reason.trim() === '') {
      refuse(`The acknowledgement of ${id} has no reason.`, 'Say in `reason` why it is acceptable here.');
    } else {
      synthesis.acknowledge(this.scope, { id, reason });
    }
  }
}
