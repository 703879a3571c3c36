import { reportInto, type PendingFinding } from '../../lib/core/findings/finding';
import { LayeredSettings, type MergeHooks } from '../../lib/core/props/layered-settings';

function merged(given: [layer: number, place: string, value: string | number][], hooks?: MergeHooks<string>) {
  const [conf, findings] = [new LayeredSettings<string>(hooks), [] as PendingFinding[]];
  for (const [layer, place, value] of given) conf.add('key', { value, place, layer }, reportInto(findings));
  return { value: conf.settings.get('key')?.value, causes: findings.map(({ cause }) => cause) };
}

test.each<[string, Parameters<typeof merged>[0], MergeHooks<string>, string, string[]]>([
  [
    'a later layer wins',
    [
      [0, 'a', 1],
      [1, 'b', 2],
    ],
    {},
    '2',
    [],
  ],
  [
    'one layer may repeat a value',
    [
      [0, 'a', 1],
      [0, 'b', '1'],
    ],
    {},
    '1',
    [],
  ],
  [
    'one layer must agree',
    [
      [0, 'a', 1],
      [0, 'b', 2],
    ],
    {},
    '1',
    ['a and b disagree.'],
  ],
  [
    'one place is named once',
    [
      [0, 'a', 1],
      [0, 'a', 2],
    ],
    {},
    '1',
    ['a is given two values.'],
  ],
  [
    'two spellings agree',
    [
      [0, 'a', '1'],
      [0, 'b', '1.0'],
    ],
    { meaning: Number },
    '1.0',
    [],
  ],
  [
    'joined values never conflict',
    [
      [0, 'a', 1],
      [0, 'b', 2],
    ],
    { join: (_, a, b) => a.value + b.value },
    '12',
    [],
  ],
])('%s', (_, given, hooks, value, causes) => expect(merged(given, hooks)).toEqual({ value, causes }));
