import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { vi } from 'vitest';
import { onnxModel, WARMTH } from './onnx';

export async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/**
 * A model hub on loopback, which redirects to a second host as the real one does. It has the model `tiny`, which `facts` may rename, and the
 * environment is set to use it, with a store under `path`. Set `misbehave` to answer a request for a file otherwise.
 */
export async function startMirror(
  path,
  files = { 'onnx/model.onnx': onnxModel({ weights: WARMTH }) },
  facts = {},
) {
  const mirror = { files, ranges: [], misbehave: undefined };
  const storage = createServer((request, response) => {
    const bytes = files[request.url.slice(1)];
    const from = Number(/^bytes=(\d+)-$/.exec(request.headers.range ?? '')?.[1] ?? 0);
    mirror.ranges.push(request.headers.range);
    if (mirror.misbehave) return mirror.misbehave(response, bytes);
    response.writeHead(from > 0 ? 206 : 200).end(bytes.subarray(from));
  });
  const storageUrl = await listening(storage);
  const hub = createServer(({ url }, response) => {
    const name = /^\/tests\/tiny\/resolve\/abc123\/(.+)$/.exec(url)?.[1];
    response.writeHead(files[name] ? 302 : 404, { Location: `${storageUrl}/${name}` }).end();
  });
  mirror.url = await listening(hub);
  const pinned = Object.entries(files).map(([name, bytes]) => ({
    path: name,
    bytes: bytes.length,
    sha256: createHash('sha256').update(bytes).digest('hex'),
  }));
  const tiny = {
    name: 'tiny',
    label: 'Tiny Depth',
    licence: 'MIT',
    repository: 'tests/tiny',
    revision: 'abc123',
  };
  writeFileSync(path('models.json'), JSON.stringify([{ ...tiny, ...facts, files: pinned }]));
  const settings = {
    HF_ENDPOINT: mirror.url,
    RELIEVO_MODELS: path('models'),
    RELIEVO_MODEL_LIST: path('models.json'),
  };
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy'])
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, undefined);
  mirror.close = () => [hub, storage].forEach((server) => server.close().closeAllConnections());
  return mirror;
}
