import type { NetworkPolicySpec } from 'kubernetes-types/networking/v1';
import { exposure, leaderService } from '../cluster/exposure';
import { unlessEmpty } from '../core/util/json';
import { Labels, leaderSelector } from '../core/model/labels';
import { CONFLICTING_SETTINGS } from '../core/findings/rules';
import type { WorkloadDraft } from '../core/workload/workload-draft';
import { frontendPorts, isEmbedded, isSqlite, type KyuubiBuild } from './build-context';
import { KEY } from './keys';
import { BACKEND_SHUT_OUT, EDITOR_REFUSED } from './rules';

export function addService({ conf, name, props, defaultsAsOf, report }: KyuubiBuild, draft: WorkloadDraft): void {
  const ports = frontendPorts(conf);
  // A session over HTTP spans connections, and lives in one replica.
  const sticky = draft.leaders > 1 && ports.some(([frontend]) => frontend !== 'thrift-binary');
  draft.addObject('Service', leaderService(name, { name }, ports, sticky ? { sessionAffinity: 'ClientIP' } : {}));
  for (let index = 0; props.recoverBatches && index < (props.replicas ?? 1); index++) {
    const pod = `${name}-${index}`;
    const selector = { ...leaderSelector(name), 'statefulset.kubernetes.io/pod-name': pod };
    const spec = { clusterIP: 'None', publishNotReadyAddresses: true, selector };
    draft.addObject(`ReplicaService${index}`, leaderService(name, { name: pod }, ports, spec));
  }
  const [, rest] = ports.find(([frontend]) => frontend === 'rest') ?? [];
  if (rest !== undefined) {
    for (const [id, manifest] of exposure(name, rest, props)) draft.addObject(id, manifest);
    if ((props.ingress ?? props.route) && !defaultsAsOf && conf.list(KEY.restricted).includes(KEY.engineType)) {
      const cause = `The web UI's SQL editor cannot open a session, since it sends ${KEY.engineType}, which is restricted.`;
      report(EDITOR_REFUSED, cause, "Set defaultsAsOf: '2026-12', which has the server ignore that key.");
    }
  } else if (props.ingress ?? props.route) {
    report(CONFLICTING_SETTINGS, 'ingress and route lead to the REST frontend, which is off.', 'Add it to frontends.');
  }
}

/** The server and its engines are two workloads, whose own policies shut each other out. */
export function connectEngines(build: KyuubiBuild, draft: WorkloadDraft): void {
  const { conf, name, cluster, props, inClient, engines } = build;
  if (!cluster?._props.networkPolicy) return;
  const server = { podSelector: { matchLabels: leaderSelector(name) } };
  const drivers = { podSelector: { matchLabels: leaderSelector(engines.draft.name) } };
  const add = (id: string, suffix: string, spec: NetworkPolicySpec): void =>
    draft.addObject(id, {
      apiVersion: 'networking.k8s.io/v1',
      kind: 'NetworkPolicy',
      metadata: { name: `${name}.${suffix}` },
      spec: { policyTypes: spec.egress ? ['Ingress', 'Egress'] : ['Ingress'], ...spec },
    });

  // Drivers listen on random ports, so these rules name pods alone.
  if (inClient) {
    const executors = { podSelector: { matchLabels: { [Labels.WORKLOAD]: engines.draft.name } } };
    const { ingress = [], egress = [] } = props.engines?.networkPolicy ?? {};
    add('ServerPolicy', 'server', {
      ...server,
      ingress: [{ from: [executors] }, ...ingress],
      egress: unlessEmpty([...egress]),
    });
    add('EnginesPolicy', 'engines', { ...executors, ingress: [{ from: [server] }] });
  } else {
    const ports = [{ protocol: 'TCP', port: conf.number(KEY.embeddedPort) ?? 2181 }];
    if (isEmbedded(conf)) add('ServerPolicy', 'server', { ...server, ingress: [{ from: [drivers], ports }] });
    add('EnginesPolicy', 'engines', { ...drivers, ingress: [{ from: [server] }] });
  }
  checkEgress(build);
}

/** Rules name addresses and backends have host names, so only the lack of any rule is sure to be wrong. */
function checkEgress({ conf, cluster, props, inClient, report }: KyuubiBuild): void {
  if (cluster?._props.networkPolicy?.egress?.length) return;
  const [ofServer, ofEngines] = [props, props.engines].map((each) => each?.networkPolicy?.egress?.length);
  const logsIn = conf.list(KEY.authentication).some((method) => ['LDAP', 'JDBC', 'KERBEROS'].includes(method));
  const shutOut = (who: string, what: string, prop: string): void =>
    report(
      BACKEND_SHUT_OUT,
      `The network policy lets ${who} reach nothing outside its cluster, such as ${what}.`,
      `Add a rule to ${prop}.`,
    );
  if (!ofServer && !(inClient && ofEngines) && (!isEmbedded(conf) || !isSqlite(conf) || logsIn)) {
    shutOut('the server', 'its discovery service, database or directory', 'networkPolicy.egress');
  }
  if (!ofEngines && !inClient && !isEmbedded(conf)) {
    shutOut('a driver', 'the discovery service', 'engines.networkPolicy.egress');
  }
}
