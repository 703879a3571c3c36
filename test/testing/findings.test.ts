import { Checks, SparkJob } from 'cdk8s-openflow';
import { findingsOf } from 'cdk8s-openflow/testing';
import { JAR, newJob } from '../support/sample';

const MISSPELT = { conf: { 'spark.executor.memroy': '2g' } };

test('errors are returned, not thrown, for the scope and what is below it', () => {
  const job = newJob(MISSPELT);
  const sound = new SparkJob(job.cluster!, 'Sound', { main: JAR });
  const expected = [{ id: 'unknown-property', severity: 'error', path: 'chart/Team/Job' }];
  expect(findingsOf(job)).toMatchObject(expected);
  expect(findingsOf(job.node.root)).toMatchObject(expected);
  expect(findingsOf(sound)).toEqual([]);
});

test('an acknowledged finding is listed only when asked for', () => {
  const job = newJob(MISSPELT);
  Checks.of(job).acknowledge({ id: 'unknown-property', reason: 'Our fork reads it.' });
  expect(findingsOf(job)).toEqual([]);
  expect(findingsOf(job, { includeAcknowledged: true })).toMatchObject([{ acknowledged: 'Our fork reads it.' }]);
});
