module.exports = {
  roots: ['<rootDir>/test'],
  testPathIgnorePatterns: ['<rootDir>/test/cluster/'],
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  moduleNameMapper: {
    '^cdk8s-openflow$': '<rootDir>/lib/index.ts',
    '^cdk8s-openflow/(.*)$': '<rootDir>/lib/$1/index.ts',
  },
};
