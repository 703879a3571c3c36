import { importFile, importText } from 'cdk8s-openflow/importers';
import fc from 'fast-check';
import { shellQuote } from '../../lib/core/util/shell';
import { AIRFLOW, APPLICATION, PROPERTIES, SCRIPT, TEMPLATE } from './samples';
import { compileErrors, script, synthesized, written } from './support';

const HOSTILE = [
  "'); process.exit(1); ('",
  '`${process.exit(1)}`',
  '*/ throw 1 /*',
  '\\',
  '"\'',
  'a\nb',
  '\u2028',
  '\u202eevil',
  '</script>',
  '😀',
];

const imports = {
  script: () => importText(SCRIPT),
  properties: () => importText(PROPERTIES),
  application: () => importText(APPLICATION),
  airflow: () => importText(AIRFLOW),
  template: () => importFile(written({ 'pod.yaml': TEMPLATE })['pod.yaml'], { image: 'example.com/etl:7' }),
  'two jobs': () =>
    importText(script('--conf spark.kubernetes.acme.probe=1') + script('--name 7up', '--conf spark.a.password=x'), {
      secret: 'keys',
    }),
  hostile: () =>
    importText(
      script(
        `--name ${shellQuote(HOSTILE[0]!)}`,
        ...['__proto__', 'constructor', 'a-b'].map((name) => `--conf spark.hadoop.${name}=1`),
        ...HOSTILE.map(
          (text, index) =>
            `--conf ${shellQuote(`spark.text.${index}${index < 3 ? text.replace(/\s/g, '') : ''}=${text}`)}`,
        ),
      ).trim() + HOSTILE.map((text) => ` ${shellQuote(text)}`).join(''),
      { acknowledge: ['altered-text'] },
    ),
};

test.each(Object.entries(imports))('the program for %s synthesizes what render gives', (_, importIt) => {
  const imported = importIt();
  expect(imported.objects.length).toBeGreaterThan(3);
  expect(synthesized(imported.toTypeScript())).toEqual(imported.objects);
});

test('the programs compile', () => {
  expect(compileErrors(Object.values(imports).map((importIt) => importIt().toTypeScript()))).toEqual([]);
  expect(compileErrors([importText(SCRIPT).toTypeScript().replace('cores: 3', "cores: '3'")])).toHaveLength(1);
}, 120_000);

test('a program has typed props, and only what has none stays raw', () => {
  expect(importText(SCRIPT).toTypeScript()).toMatchSnapshot();
});

test('any text stays text, on one line and with nothing invisible', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', minLength: 1, maxLength: 12 }), (given) => {
      const text = `x${given.replace(/[\0\r]/g, '')}x`;
      const imported = importText(script(`--conf ${shellQuote(`spark.kubernetes.driver.annotation.note=${text}`)}`));
      fc.pre(imported.ok);
      const program = imported.toTypeScript();
      expect(program.replaceAll('\n', '')).not.toMatch(/[\p{C}\p{Zl}\p{Zp}]/u);
      expect(
        (synthesized(program) as any[]).find(({ kind }) => kind === 'Job').spec.template.metadata.annotations.note,
      ).toBe(text);
    }),
    { seed: 9, numRuns: 30 },
  );
});
