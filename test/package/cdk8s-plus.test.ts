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

test('the type checker accepts them', () => {
  const file = join(__dirname, 'cdk8s-plus-job.ts');
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram([file], options, host);
  expect(ts.formatDiagnostics(program.getSemanticDiagnostics(program.getSourceFile(file)!), host)).toBe('');
});
