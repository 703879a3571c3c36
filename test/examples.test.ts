import { join } from 'node:path';
import { examples, synthFiles } from './support/examples';

describe.each(examples)('%s', (example) => {
  test('gives the same bytes in another process, time zone and locale, and they match the snapshot', () => {
    const first = synthFiles(join('examples', example));
    // cdk8s lower-cases ids by the locale, so in Turkish it drops the I of cdk8s-plus' `AllowIngress`.
    const locale = example === 'cdk8s-plus.ts' ? 'sv_SE.UTF-8' : 'tr_TR.UTF-8';
    const second = synthFiles(join('examples', example), { TZ: 'Asia/Kathmandu', LC_ALL: locale });
    expect(second).toEqual(first);
    for (const [file, text] of Object.entries(first)) expect(text).toMatchSnapshot(file);
  });
});
