/** Whether JVM options set the heap, by which every engine's pods are sized. */
export function setsHeap(options: string): boolean {
  return /(^|[\s"'])-(Xmx|XX:MaxHeapSize)/.test(options);
}
