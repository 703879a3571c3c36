import { join } from 'node:path';
import { examples, synthFiles } from './support/examples';

describe.each(examples)('%s', (example) => {
  test('gives the same bytes in another process, time zone and locale, and they match the snapshot', () => {
    const first = synthFiles(join('examples', example));
    const second = synthFiles(join('examples', example), { TZ: 'Asia/Kathmandu', LC_ALL: 'tr_TR.UTF-8' });
    expect(second).toEqual(first);
    for (const [file, text] of Object.entries(first)) expect(text).toMatchSnapshot(file);
  });
});
