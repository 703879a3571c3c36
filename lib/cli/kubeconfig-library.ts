import type { RequestOptions } from 'node:https';

/** The part of the client's KubeConfig that is used. Its own types would pull an ES module into the declarations. */
export interface KubeConfig {
  loadFromFile(file: string): void;
  loadFromDefault(): void;
  getContexts(): { name: string }[];
  getCurrentContext(): string;
  setCurrentContext(name: string): void;
  getCurrentCluster(): { server: string; skipTLSVerify?: boolean } | null;
  applyToHTTPSOptions(options: RequestOptions): Promise<void>;
}

/** The client is a large ES module, so it is loaded only when needed. Its 2.x line needs Node 22. */
export async function newKubeConfig(): Promise<KubeConfig> {
  const client = await import('@kubernetes/client-node');
  return new client.KubeConfig();
}
