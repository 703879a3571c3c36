import { JsonPatch, Size } from 'cdk8s';
import { Mount, PodSecurity } from 'cdk8s-openflow';
import { envOf, expectFinding, findingsOf, mainOf } from '../support/sample';
import { CLIENT, confOf, filesOf, named, newServer, REPLICATED, ROLLING, serverPodOf, type Props } from './sample';

const DATED: Props = { defaultsAsOf: '2026-12' };
const UPLOADING = { engineJar: undefined, uploads: { path: ROLLING } };
const onEngines = (image: string): Props => ({ engines: { image } });

test.each<[phrase: string, props: Props]>([
  ['Use apache/kyuubi:1.12.0-spark', { image: 'apache/kyuubi:1.12.0' }],
  ['has no Spark', { image: 'docker.io/apache/kyuubi:1.11.1-flink@sha256:0123' }],
  ['has Spark 3.5.8, and so sends', { ...UPLOADING, ...onEngines('apache/spark:4.1.2') }],
  ['Scala 2.13', { ...UPLOADING, ...onEngines('apache/spark:latest'), ...DATED }],
  ['Scala 2.13', { ...UPLOADING, ...onEngines('apache/spark:4.1.2'), image: 'example.com/kyuubi:1.12.0-spark3.5' }],
  ['an image with Spark 3.5.8', { ...CLIENT, ...onEngines('apache/spark:3.5.6') }],
  ['an image with Spark 3.5.7', { ...CLIENT, ...onEngines('apache/spark:4.1.2'), image: 'apache/kyuubi:1.11.1-all' }],
])('images that do not fit draw a warning: %s', (phrase, props) =>
  expectFinding(newServer(props), 'kyuubi-image-lacks', phrase),
);

test.each<Props>([
  { image: 'apache/kyuubi:1.12.0', env: { SPARK_HOME: '/opt/spark' } },
  { ...UPLOADING, ...onEngines('apache/spark:4.1.2'), image: 'example.com/kyuubi:1.12.0' },
  { ...onEngines('apache/spark:4.1.2'), engineJar: 'local:///opt/kyuubi-spark-sql-engine_2.13-1.12.0.jar' },
  { ...CLIENT, image: 'example.com/kyuubi:1.12.0-spark3.5' },
  onEngines('apache/spark:3.5.6'),
])('images that may fit draw none: %j', (props) => expect(findingsOf(newServer(props))).toEqual([]));

test("the clean-up needs Python in the engines' image", () => {
  const server = newServer({ ...UPLOADING, ...onEngines('apache/spark:3.5.8-scala') });
  expect(findingsOf(server)).toMatchObject([{ id: 'image-lacks-language', path: 'chart/Team/Sql/UploadCleanUp' }]);
});

describe("the engine's type, which the web UI's editor always sends", () => {
  const listsWithIt = (props: Props) =>
    ['session.conf.restrict', 'session.conf.ignore', 'batch.conf.ignore'].filter((list) =>
      confOf(newServer(props))[`kyuubi.${list}.list`]?.split(',').includes('kyuubi.engine.type'),
    );

  test('is dropped with the dated defaults, and refused without', () => {
    expect(listsWithIt(DATED)).toEqual(['session.conf.ignore', 'batch.conf.ignore']);
    expect(listsWithIt({})).toEqual(['session.conf.restrict', 'batch.conf.ignore']);
  });

  test('is free only once the list of restricted keys is lifted', () => {
    const lifting = (list: string) => listsWithIt({ ...DATED, conf: { [`kyuubi.session.conf.${list}.list`]: '' } });
    expect(lifting('restrict')).toEqual(['batch.conf.ignore']);
    expect(lifting('ignore')).toContain('session.conf.restrict');
  });

  test('draws a warning where the UI is exposed and refuses it', () => {
    const ingress = { host: 'sql.example.com' };
    expectFinding(newServer({ ingress }), 'kyuubi-editor-refused', 'defaultsAsOf');
    expect(findingsOf(newServer({ ingress, ...DATED }))).toEqual([]);
  });
});

test('with the dated defaults, a server that shares a claim with its drivers has their fsGroup', () => {
  const onClaim = {
    uploads: { path: 'file:///uploads/{{YEAR}}' },
    engines: { volumes: { uploads: Mount.claim('/uploads', 'uploads') }, podSecurity: PodSecurity.restricted() },
  };
  const groupOf = (props: Props) => serverPodOf(newServer(props)).spec.securityContext.fsGroup;
  expect([{ ...onClaim, ...DATED }, onClaim, DATED].map(groupOf)).toEqual([185, 0, 0]);
  expect(groupOf({ ...onClaim, ...DATED, podSecurity: PodSecurity.restricted({ fsGroup: 7 }) })).toBe(7);
});

test.each<[Props, string | undefined]>([
  [DATED, '2'],
  [{ ...DATED, memoryOverhead: Size.gibibytes(4) }, '10'],
  [{ ...DATED, memoryOverhead: Size.mebibytes(400) }, '1'],
  [{ ...DATED, conf: { 'kyuubi.server.limit.engine.startup': 5 } }, '5'],
  [{ ...DATED, conf: { 'kyuubi.session.engine.startup.waitCompletion': true } }, undefined],
  [{ ...DATED, ...CLIENT }, undefined],
  [{}, undefined],
])('as many engines start at once as the overhead holds: %#', (props, limit) =>
  expect(confOf(newServer(props))['kyuubi.server.limit.engine.startup']).toBe(limit),
);

describe('recoverBatches', () => {
  test("has each replica advertise a Service with its pod's name", () => {
    const server = newServer({ ...REPLICATED, recoverBatches: true });
    const [, variable] = /^add '?kyuubi\.frontend\.advertised\.host'? (\w+)$/m.exec(
      filesOf(server)['start-server.sh'],
    )!;
    expect(envOf(serverPodOf(server))).toMatchObject({
      OPENFLOW_POD_NAME: { fieldRef: { fieldPath: 'metadata.name' } },
      [variable!]: '$(OPENFLOW_POD_NAME).team.svc',
    });
    for (const pod of ['sql-0', 'sql-1'])
      expect(named(server, 'Service', pod).spec.selector['statefulset.kubernetes.io/pod-name']).toBe(pod);
    expect(findingsOf(server)).toEqual([]);
  });

  test('needs a store that outlives the pod', () =>
    expectFinding(newServer({ recoverBatches: true }), 'ignored-setting', 'metadataStore'));

  test('refuses replicas that have no Service', () => {
    const server = newServer({ ...REPLICATED, recoverBatches: true });
    server.addJsonPatch(JsonPatch.replace('/spec/replicas', 3));
    expectFinding(server, 'conflicting-settings', 'Set replicas');
  });
});

test.each<Props>([{}, CLIENT, { ...CLIENT, engines: { overlay: { container: { command: ['/opt/wrapper.sh'] } } } }])(
  'with the dated defaults, a server under another uid has one passwd file and one launcher: %#',
  (props) => {
    const server = newServer({ ...props, ...DATED, podSecurity: PodSecurity.restricted({ uid: 1234 }) });
    const paths = mainOf(serverPodOf(server)).volumeMounts.map(({ mountPath }: any) => mountPath);
    expect(paths.filter((path: string) => /passwd|launcher/.test(path))).toEqual([
      '/etc/passwd',
      '/opt/openflow/launcher',
    ]);
    expect(filesOf(server).passwd).toContain('kyuubi:x:1234:0:');
    expect(findingsOf(server)).toEqual([]);
  },
);
