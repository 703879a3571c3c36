import { Construct } from 'constructs';
import fc from 'fast-check';
import { SparkJob } from 'cdk8s-openflow';
import { expectFinding, JAR, newCluster, newJob, only } from '../support/sample';

const named = (id: string) => new SparkJob(newCluster(), id, { main: JAR }).name;

test.each([
  ['DailyRollup', 'daily-rollup'],
  ['ETLJob_v2', 'etl-job-v2'],
  ['2024', 'x2024'],
])('the id %s gives the name %s', (id, name) => expect(named(id)).toBe(name));

test('ids between the cluster and the job are part of the name', () => {
  expect(new SparkJob(new Construct(newCluster(), 'Billing'), 'Rollup', { main: JAR }).name).toBe('billing-rollup');
});

test('any id gives a name that leaves room for the hash', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', minLength: 1, maxLength: 90 }), (id) => {
      expect(named(id)).toMatch(/^[a-z]([-a-z0-9]{0,50}[a-z0-9])?$/);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('long ids that differ only at the end keep different names', () => {
  expect(named(`${'a'.repeat(70)}1`)).not.toBe(named(`${'a'.repeat(70)}2`));
});

test('the longest name makes a Job name of 63 characters, and one more is an error', () => {
  expect(only(newJob({ name: 'a'.repeat(52) }), 'Job').metadata.name).toHaveLength(63);
  expectFinding(newJob({ name: 'a'.repeat(53) }), 'invalid-name', '53 characters', 'room for 52');
});

test.each(['Rollup', 'roll.up', '-rollup', '1st'])('the name %s is refused with a valid one', (name) => {
  expectFinding(newJob({ name }), 'invalid-name', `"${name}"`, 'Use "');
});

test('a bad namespace, label or node selector is named', () => {
  expectFinding(newCluster({ namespace: 'Team_A' }), 'invalid-name', 'Use "team-a"');
  expectFinding(newJob({ executors: { labels: { owner: 'data team' } } }), 'invalid-name', 'executor', 'owner');
  expectFinding(newJob({ nodeSelector: { 'a/b/c': 'x' } }), 'invalid-name', 'a/b/c');
});
