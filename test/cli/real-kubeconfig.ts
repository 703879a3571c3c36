import { constants, runInThisContext } from 'node:vm';

/** Jest cannot import an ES module, so Node's own loader fetches the real client. */
export async function newKubeConfig() {
  const filename = __filename;
  const importModuleDynamically = constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
  const client = await runInThisContext('import("@kubernetes/client-node")', { filename, importModuleDynamically });
  return new client.KubeConfig();
}
