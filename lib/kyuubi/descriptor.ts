import type { EngineDescriptor } from '../core/model/engine';

export const KYUUBI = {
  titles: { leader: 'server', worker: 'worker' },
  layout: { home: '/opt/kyuubi', entrypoint: 'bin/kyuubi', workDir: 'work', uid: 10009, gid: 0 },
  versionIn: (image) => /(?:(?:^|\/)kyuubi:v?|:[^/]*kyuubi[-_]?)(\d+\.\d+(?:\.\d+)?)/i.exec(image)?.[1],
} satisfies EngineDescriptor;
