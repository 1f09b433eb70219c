import { expect, vi } from 'vitest';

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
