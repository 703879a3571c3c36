import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { scratchDir } from '../../rig';
import { POSTGRES_BIN } from '../../rig/builders/data';
import { run } from '../../rig/command';
import { freePorts } from '../../rig/free-ports';
import { HOST, startProgram } from './program';

/** PostgreSQL with one user, who needs a password. */
export async function startPostgres() {
  const [user, database, password] = ['openflow', 'postgres', randomBytes(12).toString('hex')];
  const { port } = await freePorts('port');
  // It refuses to run as root, and its own user cannot enter root's cache.
  const isRoot = process.getuid?.() === 0;
  const asOwner = isRoot ? ['--reuid=postgres', '--regid=postgres', '--clear-groups'] : [];
  const home = mkdtempSync(join(tmpdir(), 'openflow-postgres-'));
  const [data, passwordFile] = [join(home, 'data'), join(home, 'password')];
  writeFileSync(passwordFile, password);
  if (isRoot) await run('chown', ['--recursive', 'postgres:', home]);

  const options = [`--username=${user}`, `--pwfile=${passwordFile}`, '--auth=scram-sha-256', '--locale=C.UTF-8'];
  await run('setpriv', [...asOwner, join(POSTGRES_BIN, 'initdb'), ...options, '--no-sync', data], { cwd: home });

  /** Returns a line for each row, with `|` between the columns. */
  const query = async (sql: string) => {
    const args = ['--no-psqlrc', '--tuples-only', '--no-align', `--command=${sql}`];
    const url = `postgresql://${user}@${HOST}:${port}/${database}`;
    return (await run(join(POSTGRES_BIN, 'psql'), [...args, url], { env: { PGPASSWORD: password } })).stdout.trim();
  };
  const settings = [`--listen_addresses=${HOST}`, `--port=${port}`, '--unix_socket_directories=', '--fsync=off'];
  const stopServer = await startProgram({
    folder: scratchDir('postgres'),
    command: [...asOwner, join(POSTGRES_BIN, 'postgres'), '-D', data, ...settings],
    isUp: () => query('SELECT 1'),
    // Ends its children too.
    stopSignal: 'SIGQUIT',
  });
  const stop = async () => {
    await stopServer();
    rmSync(home, { recursive: true, force: true });
  };
  return { jdbcUrl: `jdbc:postgresql://${HOST}:${port}/${database}`, port, database, user, password, query, stop };
}
