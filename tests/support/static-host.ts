import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.mp4': 'video/mp4', '.vtt': 'text/vtt' };

/** A web host on loopback that sends no special headers. It answers range requests only under /ranges/. */
export async function hostFolder(folder) {
  const requests = [];
  const server = createServer(({ url, headers }, response) => {
    const [, kind, name] = /^\/(\w*)\/?([\w./-]*)/.exec(url);
    let bytes;
    try {
      bytes = readFileSync(join(folder, name || 'index.html'));
    } catch {
      return response.writeHead(404).end();
    }
    const [, from, to] = (kind === 'ranges' && /^bytes=(\d+)-(\d*)$/.exec(headers.range)) || [];
    const last = Math.min(Number(to || Infinity), bytes.length - 1);
    const body = from ? bytes.subarray(Number(from), last + 1) : bytes;
    const status = from ? 206 : 200;
    requests.push({ url, status });
    response.writeHead(status, {
      'Content-Type': TYPES[extname(name || 'index.html')] ?? 'application/octet-stream',
      'Content-Length': body.length,
      ...(from && { 'Accept-Ranges': 'bytes', 'Content-Range': `bytes ${from}-${last}/${bytes.length}` }),
    });
    response.end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
