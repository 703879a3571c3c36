import type { RequestOptions } from 'node:https';

interface Named {
  name: string;
}

/** The part of the client's KubeConfig that is used. Its own types would pull an ES module into the declarations. */
export interface KubeConfig {
  loadFromString(text: string): void;
  loadFromOptions(options: { clusters: Named[]; users: Named[]; contexts: Named[]; currentContext: string }): void;
  makePathsAbsolute(directory: string): void;
  loadFromDefault(): void;
  getClusters(): Named[];
  getUsers(): Named[];
  getContexts(): (Named & { namespace?: string })[];
  getCurrentContext(): string;
  setCurrentContext(name: string): void;
  getCurrentCluster(): { server: string; skipTLSVerify?: boolean; proxyUrl?: string } | null;
  applyToHTTPSOptions(options: RequestOptions): Promise<void>;
}

/** The client is a large ES module, so it is loaded only when needed. Its 2.x line needs Node 22. */
export async function newKubeConfig(): Promise<KubeConfig> {
  const client = await import('@kubernetes/client-node');
  return new client.KubeConfig();
}
