import type { IConstruct, IMixin } from 'constructs';
import { ClusterWorkload } from '../cluster/cluster-workload';
import type { Report } from '../core/findings/finding';
import { UNSUPPORTED_BY_ENGINE } from '../core/findings/rules';
import * as is from '../core/props/validators';
import type { IConfSink } from '../core/workload/step';
import { Synthesis } from '../core/synthesis/synthesis';
import { SparkDefaults } from '../spark/spark-defaults';
import { plainValue } from './validators';
import type { Settings } from './files';
import { acceptConf, type RawConf } from './raw-conf';

/** What a pool and its drivers have in common. */
export abstract class Mr3Workload extends ClusterWorkload {
  /** @internal */
  readonly _metrics = undefined;
  private readonly addedConf: RawConf[number][] = [];

  /** Adds a raw property, as if it were in `conf`. */
  addConf(key: string, value: string | number | boolean): void {
    const synthesis = Synthesis.of(this);
    if (isProperty(key, value, synthesis.reporter(this))) this.addedConf.push([key, value]);
    synthesis.changed();
  }

  override with(...mixins: IMixin[]): IConstruct {
    // A mixin that matches nothing is silent, and this one sounds as if it applied.
    if (mixins.some((mixin) => mixin instanceof SparkDefaults)) {
      Synthesis.of(this).reporter(this)(
        UNSUPPORTED_BY_ENGINE,
        "SparkDefaults shapes the pods of Spark's own Kubernetes backend, which MR3 replaces.",
        'Set conf and the sizes on the pool or the driver.',
      );
    }
    return super.with(...mixins);
  }

  /** @internal */
  protected _rawConf(of: 'pool' | 'driver', configure: (conf: IConfSink) => void, report: Report): Settings {
    const fromMixins = new Map<string, RawConf[number][1]>();
    configure({
      engine: this.engine,
      addConf: (key, value) => void (isProperty(key, value, report) && fromMixins.set(key, value)),
    });
    const { conf = {} } = this._props as { conf?: Record<string, RawConf[number][1]> };
    return acceptConf([...fromMixins], [...Object.entries(conf), ...this.addedConf], of, report);
  }
}

function isProperty(key: string, value: unknown, report: Report): boolean {
  const hasKey = is.nonEmptyString(key, 'The key of addConf', report) !== undefined;
  return hasKey && plainValue(value, `conf.${key}`, report) !== undefined;
}
