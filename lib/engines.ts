// Each engine, under the name of its folder, which is also the value of its `openflow/engine` label.
export { SPARK as spark } from './spark/descriptor';
export { FLINK as flink } from './flink/descriptor';
export { KYUUBI as kyuubi } from './kyuubi/descriptor';
export { MR3 as mr3 } from './mr3/descriptor';
