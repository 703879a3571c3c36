import { describe, expect, test } from '@jest/globals';
import { App } from 'cdk8s';
import { driverPodOf, executorPodOf, findingsOf, snapshotOf } from 'cdk8s-openflow/testing';
import { BillingChart } from '../billing';
import { production, staging } from '../environments';

describe.each(Object.entries({ staging, production }))('%s', (name, environment) => {
  const chart = new BillingChart(new App(), name, environment);

  test('matches its snapshot', () => {
    expect(snapshotOf(chart)).toMatchSnapshot();
  });

  test('has no error and no warning', () => {
    expect(findingsOf(chart)).toEqual([]);
  });

  test("gives the ledger's password to the driver alone", () => {
    const password = expect.objectContaining({ name: 'LEDGER_PASSWORD' });
    expect(driverPodOf(chart.invoices).spec.containers[0]?.env).toContainEqual(password);
    expect(executorPodOf(chart.invoices).spec.containers[0]?.env ?? []).not.toContainEqual(password);
  });
});
