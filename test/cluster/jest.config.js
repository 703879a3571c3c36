/** For `npm run test:cluster`, which starts the cluster first. */
module.exports = {
  rootDir: '../..',
  roots: ['<rootDir>/test/cluster'],
  testMatch: ['**/*.test.ts'],
  // The runner starts Jest once for each suite.
  globalSetup: '<rootDir>/test/cluster/rig/leftovers.ts',
  testEnvironment: 'node',
  testTimeout: 10 * 60 * 1000,
  verbose: true,
  transform: {
    // Transpile only: `npm run typecheck` checks the types.
    '\\.ts$': [
      'ts-jest',
      { tsconfig: { isolatedModules: true, module: 'commonjs', target: 'es2022', esModuleInterop: true } },
    ],
  },
  moduleNameMapper: {
    '^cdk8s-openflow$': '<rootDir>/lib/index.ts',
    '^cdk8s-openflow/(.*)$': '<rootDir>/lib/$1/index.ts',
  },
};
