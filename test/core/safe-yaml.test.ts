import fc from 'fast-check';
import { stringify } from 'yaml';
import * as yaml from '../../lib/core/files/safe-yaml';

const dataOf = (text: string) => yaml.parseYaml(text).map(yaml.toData);
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');

function faultOf(text: string): yaml.YamlError {
  try {
    yaml.parseYaml(text);
  } catch (error) {
    if (error instanceof yaml.YamlError) return error;
    throw error;
  }
  throw new Error('It was accepted.');
}

test.each([
  ['0644', 420],
  ['0x1F', 31],
  ['-1_000', -1000],
  ['1e3', 1000],
  ['.5', 0.5],
  ['no', false],
  ['On', true],
  ['~', null],
  ['"no"', 'no'],
  ['!!str 7', '7'],
  ['1:30', '1:30'],
  ['2024-01-01', '2024-01-01'],
  ['3.5.1', '3.5.1'],
  ['512m', '512m'],
])('%s is read as Kubernetes reads it', (text, value) => {
  expect(dataOf(`a: ${text}`)).toEqual([{ a: value }]);
});

test('a value keeps its spelling and the line of its key, and empty documents are skipped', () => {
  const [first, second, third] = yaml.parseYaml('---\n---\n# note\na:\n  1.10\n---\n{"b":\n\t[1]}\n') as any[];
  expect(first.entries.get('a')).toMatchObject({ line: 4, text: '1.10', value: 1.1 });
  expect(second.entries.get('b').items[0].line).toBe(8);
  expect(third).toBeUndefined();
});

test("a map's own keys beat merged ones, and an earlier merge a later", () => {
  const [data] = dataOf('a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 0, <<: [*a, *b]}') as any[];
  expect(data.c).toEqual({ x: 0, y: 1, z: 2 });
});

test('a repeated key is recorded, and __proto__ is a key like any other', () => {
  expect(yaml.parseYaml('a: 1\nb: 2\na: 3')[0]).toMatchObject({ repeated: [[1, 3]] });
  expect(Object.keys(dataOf('__proto__: {a: 1}')[0] as object)).toEqual(['__proto__']);
});

describe('tabs', () => {
  const clean = 'a:\n  list:\n    - name: x\n      more:\n        deep: 1\n  text: |\n    one\n    two\n';
  test.each([
    ['for two spaces', clean.replaceAll('  ', '\t')],
    ['for four', clean.replaceAll('    ', '\t')],
    ['after a dash', clean.replace('- ', '-\t')],
  ])('%s give the clean file', (_, text) => expect(dataOf(text)).toEqual(dataOf(clean)));

  test('in the text of a valid file stay', () => expect(dataOf('a: |\n  x\n  \ty\n')).toEqual([{ a: 'x\n\ty\n' }]));

  test('whose width matters are refused by line', () => {
    expect(faultOf('a:\n    b:\n\tc: 1\n').message).toMatch(/^line 3 .* width of a tab/);
  });
});

test.each([
  ['deep brackets', '['.repeat(2 ** 20), 'nesting'],
  ['deep dashes', '- '.repeat(2 ** 19), 'nesting'],
  ['depth through aliases', `a0: &a0 x\n${lines(99, (i) => `a${i + 1}: &a${i + 1} [*a${i}]`)}`, 'nesting'],
  ['a billion laughs', `a0: &a0 x\n${lines(30, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)}`, 'behind aliases'],
  ['merges', `a: &a\n${lines(999, (i) => `  k${i}: 1`)}\n${lines(99, (i) => `m${i}: {<<: *a}`)}`, 'behind aliases'],
  ['many aliases', `- &a x\n${'- *a\n'.repeat(yaml.MAX_YAML_ALIASES + 1)}`, '1000 aliases'],
  ['many documents', '---\n'.repeat(yaml.MAX_YAML_DOCUMENTS + 1), 'documents'],
  ['many keys', lines(80_000, (i) => `k${i}: 1`), 'tokens'],
  ['length', 'x'.repeat(yaml.MAX_YAML_LENGTH + 1), '1 MiB'],
])('%s pass a limit', (_, text, limit) => {
  expect(faultOf(text)).toMatchObject({ isLimit: true, reason: expect.stringContaining(limit) });
});

test('nesting up to the limit is read', () => {
  expect(dataOf(`${'['.repeat(yaml.MAX_YAML_DEPTH)}1${']'.repeat(yaml.MAX_YAML_DEPTH)}`)).toHaveLength(1);
});

test.each([
  '*hunter2',
  '!hunter2 x',
  '"\\hunter2"',
  '|hunter2',
  '@hunter2',
  '{{hunter2}}',
  '&hunter2 [*hunter2]',
  '] hunter2',
])('the error for %s has its line, and none of its text', (value) => {
  const { message, fix } = faultOf(`a: 1\nb: ${value}`);
  expect(message).toMatch(/^line 2 /);
  expect(message + fix).not.toContain('unter');
});

test('any JSON value survives, as JSON and as YAML', () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 4 }), (value) => {
      const json = JSON.stringify({ value });
      for (const text of [json, stringify({ value }, { defaultStringType: 'QUOTE_DOUBLE' })])
        expect(JSON.stringify(dataOf(text)[0])).toBe(json);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('any run of marks gives documents or a YamlError', () => {
  const mark = fc.constantFrom(
    ...'[]{},:"\'#|>?!%\\\t\n a1',
    '- ',
    ': ',
    '&a ',
    '*a',
    '<<: ',
    '---\n',
    '...\n',
    '\n  ',
    '!!map ',
  );
  fc.assert(
    fc.property(fc.array(mark, { maxLength: 40, size: 'max' }), (marks) => {
      try {
        dataOf(marks.join(''));
      } catch (error) {
        expect(error).toBeInstanceOf(yaml.YamlError);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
