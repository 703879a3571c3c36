import type { Construct } from 'constructs';
import { useStandardChecks } from '../../checks';
import { Declaration } from '../../core/synthesis/declaration';
import type { Declarations, Prerequisite } from '../../core/synthesis/rendering';
import { chooseName, MAX_LABEL } from '../../core/kubernetes/names';
import * as is from '../../core/props/validators';
import { Synthesis } from '../../core/synthesis/synthesis';
import { checkKueueObjects } from './check-objects';
import { KUEUE_API } from './model';

/** What Kueue's three constructs share: checked props, a name and one object. */
export abstract class KueueObject<Props extends { readonly name?: string }> extends Declaration {
  readonly name: string;
  /** @internal */
  protected readonly _props: Partial<Props>;

  /** @internal */
  protected constructor(scope: Construct, id: string, props: Props, shape: is.Validator) {
    super(scope, id);
    const synthesis = Synthesis.of(this);
    useStandardChecks(this);
    synthesis.addCheck(checkKueueObjects);
    this._props = is.checked(props, shape, synthesis.reporter(this));
    this.name = chooseName(this, scope, this._props.name, MAX_LABEL, synthesis.reporter(this));
  }

  /** @internal */
  protected _declareOne(kind: string, spec: object, after: readonly Prerequisite[] = []): Declarations {
    return {
      objects: [
        { id: 'Resource', manifest: { apiVersion: KUEUE_API, kind, metadata: { name: this.name }, spec }, after },
      ],
    };
  }
}
