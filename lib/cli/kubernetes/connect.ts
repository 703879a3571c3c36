import { TEXT, type Flags } from '../flags';
import type { Terminal } from '../terminal';
import { KubernetesClient } from './client';
import { KUBECONFIG_FLAGS, secondsIn } from './flag-values';

export const CONNECT_FLAGS = { ...KUBECONFIG_FLAGS, 'request-timeout': TEXT } as const;

export function connect(
  flags: Flags<keyof typeof CONNECT_FLAGS>,
  accessFix: string,
  terminal: Terminal,
): Promise<KubernetesClient> {
  const timeoutSeconds = secondsIn(flags, 'request-timeout') ?? 30;
  const [kubeconfig, context] = [flags.get('kubeconfig'), flags.get('context')];
  return KubernetesClient.connect(
    { kubeconfig, context, timeoutSeconds, timeoutFlag: '--request-timeout', accessFix },
    terminal,
  );
}
