import { spawn } from 'node:child_process';
import { once } from 'node:events';

const HOLDER = `
  const database = new (require('libsql'))(process.argv[1]);
  database.exec('PRAGMA busy_timeout=20000; BEGIN IMMEDIATE');
  process.stdin.on('end', () => database.close()).resume();
  console.log('locked');
`;

/** Another process takes a database's write lock, and holds it until the returned function is called. */
export async function lockDatabase(path) {
  const child = spawn(process.execPath, ['-e', HOLDER, path], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  await once(child.stdout, 'data');
  return async () => {
    child.stdin.end();
    await exited;
  };
}
