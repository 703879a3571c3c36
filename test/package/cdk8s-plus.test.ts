import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/examples';
import { driverOf, envOf, newChart } from '../support/sample';
import { jobWithPlusConstructs } from './cdk8s-plus-job';

test('the constructs of a newer cdk8s-plus line reach the pod', () => {
  const driver = driverOf(jobWithPlusConstructs(newChart()));
  expect(driver.spec).toMatchObject({ serviceAccountName: 'etl', imagePullSecrets: [{ name: 'keys' }] });
  expect(envOf(driver)).toMatchObject({
    TOKEN: { secretKeyRef: { name: 'keys', key: 'token' } },
    PASSWORD: { secretKeyRef: { name: 'keys', key: 'password' } },
    REGION: { configMapKeyRef: { name: 'settings', key: 'region' } },
    CPU: { resourceFieldRef: { resource: 'requests.cpu', divisor: '1m' } },
    MODE: 'full',
  });
  expect(Object.fromEntries(driver.spec.volumes.map((volume: any) => [volume.name, volume]))).toMatchObject({
    keys: { secret: { secretName: 'keys' } },
    settings: { configMap: { name: 'settings' } },
    data: { persistentVolumeClaim: { claimName: 'data' } },
    cache: { emptyDir: { sizeLimit: expect.stringMatching(/^(1Gi|1024Mi)$/) } },
  });
});

test.each(['cdk8s-plus-28', 'cdk8s-plus-33'])('the strict type checker accepts the props and verbs of %s', (line) => {
  const files = ['cdk8s-plus-job.ts', 'cdk8s-plus-verbs.ts'].map((file) => join(__dirname, file));
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => {
    const text = ts.sys.readFile(file);
    return files.includes(file) ? text!.replace(/cdk8s-plus-\d+/, line) : text;
  };
  const program = ts.createProgram(files, options, host);
  const errors = files.flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)!));
  expect(ts.formatDiagnostics(errors, host)).toBe('');
});
