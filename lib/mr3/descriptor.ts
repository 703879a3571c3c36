import type { EngineDescriptor } from '../core/model/engine';

export const MR3 = {
  titles: { leader: 'driver', worker: 'executor' },
  carriesNoFiles: true,
  layout: { home: '/opt/mr3-run', entrypoint: 'spark/run-spark-submit.sh', workDir: 'spark', uid: 1000 },
} satisfies EngineDescriptor;
