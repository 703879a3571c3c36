import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataFiles, scratchDir } from '../../rig';
import { run } from '../../rig/command';
import { freePorts } from '../../rig/free-ports';
import { HOST, SMALL_JVM, startProgram } from './program';

const SCRAM = 'org.apache.kafka.common.security.scram.ScramLoginModule required';
const PLAIN = 'org.apache.kafka.common.security.plain.PlainLoginModule required';

/** One broker, which takes clients over SASL_SSL with SCRAM-SHA-512 or PLAIN. */
export async function startKafka({ username = 'openflow', password = randomBytes(12).toString('hex') } = {}) {
  const folder = scratchDir('kafka');
  const { port, controllerPort } = await freePorts('port', 'controllerPort');
  const bootstrapServers = `${HOST}:${port}`;
  const { caFile, keyStore } = await makeCertificates(folder);
  const quoted = JSON.stringify(password);
  const write = (name: string, properties: object) => {
    const lines = Object.entries(properties).map(([key, value]) => `${key}=${String(value).replaceAll('\\', '\\\\')}`);
    writeFileSync(join(folder, name), lines.join('\n'));
    return join(folder, name);
  };
  const trust = { 'ssl.truststore.type': 'PEM', 'ssl.truststore.location': caFile };
  const server = write('server.properties', {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'log.dirs': join(folder, 'data'),
    listeners: `SASL_SSL://${bootstrapServers},CONTROLLER://${HOST}:${controllerPort}`,
    'listener.security.protocol.map': 'SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT',
    'controller.listener.names': 'CONTROLLER',
    'controller.quorum.voters': `1@${HOST}:${controllerPort}`,
    'inter.broker.listener.name': 'SASL_SSL',
    'sasl.enabled.mechanisms': 'SCRAM-SHA-512,PLAIN',
    'sasl.mechanism.inter.broker.protocol': 'PLAIN',
    'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': `${SCRAM};`,
    'listener.name.sasl_ssl.plain.sasl.jaas.config': `${PLAIN} username="${username}" password=${quoted} user_${username}=${quoted};`,
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keyStore,
    ...trust,
    'auto.create.topics.enable': false,
    'offsets.topic.num.partitions': 1,
    'offsets.topic.replication.factor': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    'group.initial.rebalance.delay.ms': 0,
    'log.cleaner.dedupe.buffer.size': 2 ** 21,
  });
  const client = write('client.properties', {
    'security.protocol': 'SASL_SSL',
    'sasl.mechanism': 'SCRAM-SHA-512',
    'sasl.jaas.config': `${SCRAM} username="${username}" password=${quoted};`,
    ...trust,
  });

  const jvm = [...SMALL_JVM, '-cp', `${dataFiles().kafkaJars}/*`];
  const user = `SCRAM-SHA-512=[name=${username},password="${password}"]`;
  const clusterId = `A${randomBytes(16).toString('base64url').slice(1)}`;
  await run('java', [...jvm, 'kafka.tools.StorageTool', 'format', '-c', server, '-t', clusterId, '--add-scram', user]);
  const stop = await startProgram({
    folder,
    command: ['java', ...jvm, 'kafka.Kafka', server],
    isUp: async () => (await run('openssl', ['s_client', '-connect', bootstrapServers])).status === 0,
  });

  const tool = (name: string, args: string[], input?: string) => {
    const connection = ['--bootstrap-server', bootstrapServers, '--command-config', client];
    return run('java', [...jvm, `org.apache.kafka.tools.${name}`, ...connection, ...args], { input });
  };
  return {
    ...{ bootstrapServers, port, username, password, stop },
    caPem: readFileSync(caFile, 'utf8'),
    async createTopic(topic: string, partitions = 1) {
      await tool('TopicCommand', ['--create', '--topic', topic, '--partitions', String(partitions)]);
    },
    /** Each line is a record's value. They go to the partitions in turn. */
    async produce(topic: string, lines: readonly string[]) {
      const inTurn = 'partitioner.class=org.apache.kafka.clients.producer.RoundRobinPartitioner';
      await tool(
        'ConsoleProducer',
        ['--topic', topic, '--sync', '--timeout', '0', '--command-property', inTurn],
        `${lines.join('\n')}\n`,
      );
    },
  };
}

async function makeCertificates(folder: string) {
  const issue = (name: string, ...options: string[]) => {
    const files = ['-keyout', `${name}.key`, '-out', `${name}.crt`];
    const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-subj', `/CN=kafka-${name}`];
    return run('openssl', [...request, ...files, ...options], { cwd: folder });
  };
  await issue('ca');
  const extensions = ['-addext', 'basicConstraints=CA:FALSE', '-addext', `subjectAltName=IP:${HOST},DNS:localhost`];
  await issue('broker', '-CA', 'ca.crt', '-CAkey', 'ca.key', ...extensions);
  const keyStore = join(folder, 'broker.pem');
  writeFileSync(keyStore, ['broker.key', 'broker.crt'].map((name) => readFileSync(join(folder, name))).join(''));
  return { caFile: join(folder, 'ca.crt'), keyStore };
}
