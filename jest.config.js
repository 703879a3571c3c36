module.exports = {
  roots: ['<rootDir>/test', '<rootDir>/examples'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/test/cluster/', '<rootDir>/test/package/installed/'],
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  moduleNameMapper: {
    '^cdk8s-openflow$': '<rootDir>/lib/index.ts',
    '^cdk8s-openflow/(.*)$': '<rootDir>/lib/$1/index.ts',
  },
};
