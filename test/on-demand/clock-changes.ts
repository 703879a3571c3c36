import type { ScheduledTimeOptions } from 'cdk8s-openflow';

/** The zone, the due time, the format, the offset, and the right value by the zone's published rules for 2025 and 2026. */
export const TIMES: [string, string, string, ScheduledTimeOptions, string][] = [
  // Berlin's 29 March has 23 hours, so 24 hours before 00:30 on the 30th is still the 28th.
  ['Europe/Berlin', '2026-03-29T22:30Z', '%Y-%m-%d', { daysBefore: 1 }, '2026-03-29'],
  ['Europe/Berlin', '2026-03-29T22:30Z', '%Y-%m-%d %H:%M', { hoursBefore: 24 }, '2026-03-28 23:30'],
  // Its 25 October has 25, so 24 hours before 23:30 is the same day.
  ['Europe/Berlin', '2026-10-25T22:30Z', '%Y-%m-%d', { daysBefore: 1 }, '2026-10-24'],
  ['Europe/Berlin', '2026-10-25T22:30Z', '%Y-%m-%d %H:%M', { hoursBefore: 24 }, '2026-10-25 00:30'],
  // 02:30 comes twice on that day.
  ['Europe/Berlin', '2026-10-25T00:30Z', '%d %H:%M:%S', {}, '25 02:30:00'],
  ['Europe/Berlin', '2026-10-25T01:30Z', '%d %H:%M:%S', {}, '25 02:30:00'],
  // The wall clock is kept, although the day before had no 02:30.
  ['America/New_York', '2026-03-09T06:30Z', '%Y/%m/%d/%H', { daysBefore: 1 }, '2026/03/08/02'],
  // Santiago skips midnight itself.
  ['America/Santiago', '2025-09-08T03:10Z', '%Y-%m-%d', { daysBefore: 1 }, '2025-09-07'],
  ['Asia/Kathmandu', '2025-12-31T18:15Z', '%Y%m%dT%H%M', {}, '20260101T0000'],
  ['Etc/UTC', '2026-03-01T00:00Z', '%Y-%m-%d', { daysBefore: 732 }, '2024-02-28'],
  ['Etc/UTC', '2026-02-28T23:00Z', `100%% %%Y & '$x' \\ %d`, { hoursBefore: -1 }, `100% %Y & '$x' \\ 01`],
];
