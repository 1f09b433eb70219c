import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, vi } from 'vitest';

/** The built `relievo serve`, on a free loopback port unless one is given. */
export async function serve(data, port = 0, ...flags) {
  const child = spawn(
    process.execPath,
    ['dist/relievo.js', 'serve', '--port', String(port), '--data', data, ...flags],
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
    /** Fails if the server has logged any error. */
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      await exited;
      if (complaints) throw new Error(`The server logged: ${complaints}`);
    },
  };
}

/** Calls to a server's routes, as its pages make them. */
export function apiOf(urlOf) {
  const send = (method, route, body) =>
    fetch(`${urlOf()}/api/${route}`, { method, body: Buffer.isBuffer(body) ? body : JSON.stringify(body) });
  const call = async (...request) => (await send(...request)).json();

  async function finished(job) {
    await vi.waitFor(
      async () => expect((await call('GET', `jobs/${job.id}`)).state).not.toBe('running'),
      100_000,
    );
    return call('GET', `jobs/${job.id}`);
  }

  async function importFile(name, bytes, title) {
    const { id } = await call('POST', 'uploads');
    await call('PUT', `uploads/${id}?name=${encodeURIComponent(name)}`, bytes);
    return finished(await call('POST', 'imports', { upload: id, name: title }));
  }
  return { send, call, finished, importFile };
}
