import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** The built `relievo serve`, on a free loopback port unless one is given. */
export function serve(data, port = 0, ...flags) {
  return serveWith([], data, port, ...flags);
}

/** The same, with flags for Node itself. */
export async function serveWith(nodeFlags, data, port = 0, ...flags) {
  const child = spawn(
    process.execPath,
    [...nodeFlags, 'dist/relievo.js', 'serve', '--port', String(port), '--data', data, ...flags],
    { stdio: ['ignore', 'pipe', 'pipe'] },
  );
  let complaints = '';
  child.stderr.on('data', (text) => (complaints += text));
  const exited = once(child, 'exit');
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => /http:\S+/.test(text) && resolve(/http:\S+/.exec(text)[0]));
    exited.then(() => reject(new Error(`The server ended at once. ${complaints}`)));
  });
  return {
    url,
    port: Number(new URL(url).port),
    exited,
    /** Fails if the server has logged any error. */
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      await exited;
      if (complaints) throw new Error(`The server logged: ${complaints}`);
    },
  };
}
