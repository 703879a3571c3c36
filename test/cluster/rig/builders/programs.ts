import { copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../command';
import { PREBUILT_DIR, SUITES_DIR } from '../paths';
import { progress } from '../progress';
import { interruption } from '../runner/interruption';
import { KUBERNETES_VERSION } from '../versions';
import { cached, contentsOf } from './cache';

export interface Program {
  readonly name: string;
  /** The word after `@needs` that calls for it. */
  readonly need: string;
  /** The folder in programs/ whose go.mod pins its version. */
  readonly module: string;
  readonly goPackage: string;
  /** Go variables to set when linking. */
  readonly variables?: Record<string, string>;
  readonly tags?: string;
  /** Build it faster and let it run slower: for huge programs that do little work. */
  readonly unoptimized?: boolean;
  /** Folders of a Go module to copy next to the executable, under the same paths. */
  readonly data?: { readonly goModule: string; readonly folders: readonly string[] };
}

const kubernetes = (name: string, need: string, goPackage = `k8s.io/kubernetes/cmd/${name}`): Program => ({
  name,
  need,
  module: 'kubernetes',
  goPackage,
  variables: { 'k8s.io/component-base/version.gitVersion': KUBERNETES_VERSION },
});

const containerd = (name: string): Program => ({
  name,
  need: 'node',
  module: 'containerd',
  goPackage: `github.com/containerd/containerd/v2/cmd/${name}`,
  tags: 'no_btrfs,no_devmapper,no_zfs',
});

export const PROGRAMS: readonly Program[] = [
  kubernetes('etcd', 'control-plane', 'go.etcd.io/etcd/server/v3'),
  kubernetes('kube-apiserver', 'control-plane'),
  kubernetes('kube-controller-manager', 'control-plane'),
  kubernetes('kube-scheduler', 'control-plane'),
  kubernetes('kubectl', 'control-plane'),
  kubernetes('kubelet', 'node'),
  kubernetes('kube-proxy', 'node'),
  containerd('containerd'),
  containerd('containerd-shim-runc-v2'),
  containerd('ctr'),
  { name: 'coredns', need: 'node', module: 'coredns', goPackage: '.' },
  {
    name: 'pulumi',
    need: 'pulumi',
    module: 'pulumi',
    goPackage: 'github.com/pulumi/pulumi/pkg/v3/cmd/pulumi',
    variables: { 'github.com/pulumi/pulumi/sdk/v3/go/common/version.Version': 'v3.248.0' },
    unoptimized: true,
  },
  {
    name: 'pulumi-resource-kubernetes',
    need: 'pulumi',
    module: 'pulumi-kubernetes',
    goPackage: '.',
    unoptimized: true,
  },
  {
    name: 'kueue',
    need: 'kueue',
    module: 'kueue',
    goPackage: 'sigs.k8s.io/kueue/cmd/kueue',
    unoptimized: true,
    data: { goModule: 'sigs.k8s.io/kueue', folders: ['config/components/crd/bases', 'config/components/webhook'] },
  },
  { name: 'flux-apply', need: 'flux', module: 'flux-apply', goPackage: '.', unoptimized: true },
  { name: 'helm', need: 'helm', module: 'helm', goPackage: 'helm.sh/helm/v4/cmd/helm', unoptimized: true },
  { name: 'decode-volcano', need: 'volcano-apis', module: 'decode-volcano', goPackage: '.', unoptimized: true },
  {
    name: 'kube-state-metrics',
    need: 'kube-state-metrics',
    module: 'kube-state-metrics',
    goPackage: 'k8s.io/kube-state-metrics/v2',
    unoptimized: true,
  },
  {
    name: 'prometheus-3',
    need: 'prometheus-3',
    module: 'prometheus',
    goPackage: 'github.com/prometheus/prometheus/cmd/prometheus',
    tags: 'remove_all_sd,enable_kubernetes_sd',
    unoptimized: true,
    data: {
      goModule: 'github.com/prometheus-operator/prometheus-operator',
      folders: ['example/prometheus-operator-crd'],
    },
  },
];

/** Returns the path of the executable. */
export async function buildProgram(program: Program): Promise<string> {
  const prebuilt = PREBUILT_DIR && join(PREBUILT_DIR, program.name);
  if (prebuilt && !program.data && existsSync(prebuilt)) {
    progress(`Using ${prebuilt}, which may not be the pinned version`);
    return prebuilt;
  }
  const moduleDir = join(SUITES_DIR, 'programs', program.module);
  const variables = Object.entries(program.variables ?? {}).map(([name, value]) => `-X ${name}=${value}`);
  const flags = [
    '-buildvcs=false',
    `-gcflags=all=${program.unoptimized ? '-N -l ' : ''}-dwarf=false`,
    `-ldflags=${['-s', '-w', ...variables].join(' ')}`,
    ...(program.tags ? [`-tags=${program.tags}`] : []),
  ];
  const inputs = [process.platform, process.arch, program.goPackage, flags, contentsOf(moduleDir)];
  const go = (args: string[]) =>
    run('go', args, { cwd: moduleDir, env: { CGO_ENABLED: '0', GOWORK: 'off' }, signal: interruption });

  const { data } = program;
  const folder = await cached(program.name, data ? [...inputs, data] : inputs, async (output) => {
    await go(['build', ...flags, '-o', join(output, program.name), program.goPackage]);
    if (!data) return;
    const source = (await go(['list', '-m', '-f', '{{.Dir}}', data.goModule])).stdout.trim();
    for (const path of data.folders) copyFiles(join(source, path), join(output, path));
  });
  return join(folder, program.name);
}

/** Not `cpSync`: it would copy the module cache's read-only folder modes, which keep a user from deleting the cache. */
function copyFiles(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const file of readdirSync(from)) copyFileSync(join(from, file), join(to, file));
}
