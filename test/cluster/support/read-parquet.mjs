// Prints the rows of Parquet files as JSON. A process of its own, since the reader is an ES module.
import { argv, stdout } from 'node:process';
import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';

const rows = [];
for (const path of argv.slice(2)) rows.push(...(await parquetReadObjects({ file: await asyncBufferFromFile(path) })));
stdout.write(JSON.stringify(rows, (_, value) => (typeof value === 'bigint' ? Number(value) : value)));
