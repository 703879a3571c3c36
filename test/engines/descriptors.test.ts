import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ENGINES } from '../../lib/core/props/engines';

const LIB = join(__dirname, '../../lib');
const foldersWith = (file: string) => readdirSync(LIB).filter((folder) => existsSync(join(LIB, folder, file)));

test('each folder with a descriptor is listed under its name', () => {
  expect([...ENGINES.keys()].sort()).toEqual(foldersWith('descriptor.ts').sort());
});

test('the engines that say they plan their pods have the module that the CLI loads', () => {
  const planning = [...ENGINES].filter(([, { plansPods }]) => plansPods).map(([name]) => name);
  expect(planning.sort()).toEqual(foldersWith('planned-pods.ts').sort());
});
