/** For `npm run test:package`. It maps no module, since it tests what users install. */
module.exports = {
  transform: require('../../../jest.config').transform,
  rootDir: '../../..',
  roots: ['<rootDir>/test/package/installed'],
  testTimeout: 10 * 60 * 1000,
  verbose: true,
};
