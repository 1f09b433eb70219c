import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Readable } from 'node:stream';
import { InputError } from '../errors';
import type { DecodedFrames } from './decoded-frames';
import { NotFoundError } from './errors';

const TYPES: Readonly<Record<string, string | undefined>> = {
  '.mp4': 'video/mp4',
  '.mov': 'video/quicktime',
  '.mkv': 'video/x-matroska',
  '.zip': 'application/zip',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.gif': 'image/gif',
  '.svg': 'image/svg+xml',
  '.csv': 'text/csv; charset=utf-8',
  '.json': 'application/json',
};

const typeOf = (name: string): string => TYPES[extname(name)] ?? 'application/octet-stream';

/** RFC 8187, which lets a name in any script through a header as plain text. */
function attachment(name: string): string {
  const encoded = encodeURIComponent(name.toWellFormed()).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return `attachment; filename*=UTF-8''${encoded}`;
}

/** `Readable.toWeb` throws, uncaught, when a reader gives up halfway, as one that seeks always does. */
function bodyOf(content: Readable): ReadableStream<Uint8Array> {
  const chunks = content[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
  return new ReadableStream({
    async pull(controller) {
      const { value } = await chunks.next();
      if (value) controller.enqueue(value);
      else controller.close();
    },
    cancel: () => void content.destroy(),
  });
}

/** A stored file, or the byte range of it that the request asks for. Stored files never change. */
export async function fileResponse(request: Request, path: string, downloadName?: string): Promise<Response> {
  const file = await stat(path).catch(() => {
    throw new NotFoundError('This file is no longer there. Its project may have been deleted.');
  });
  const headers = new Headers({
    'Content-Type': typeOf(path),
    'Accept-Ranges': 'bytes',
    'Cache-Control': 'private, max-age=3600',
  });
  if (downloadName) headers.set('Content-Disposition', attachment(downloadName));

  const [, from = '', to = ''] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.get('Range') ?? '') ?? [];
  const isPartial = from !== '' || to !== '';
  const start = from === '' ? Math.max(0, isPartial ? file.size - Number(to) : 0) : Number(from);
  const end = from === '' || to === '' ? file.size : Math.min(Number(to) + 1, file.size);
  if (isPartial && start >= end)
    return new Response(null, { status: 416, headers: { 'Content-Range': `bytes */${file.size}` } });
  if (isPartial) headers.set('Content-Range', `bytes ${start}-${end - 1}/${file.size}`);
  headers.set('Content-Length', String(end - start));
  const body = bodyOf(createReadStream(path, { start, end: end - 1 }));
  return new Response(body, { status: isPartial ? 206 : 200, headers });
}

/** A stored video, or with `?frame=N` that frame of it, decoded. */
export async function videoResponse(
  request: Request,
  frames: DecodedFrames,
  path: string,
  downloadName?: string,
): Promise<Response> {
  const frame = new URL(request.url).searchParams.get('frame');
  if (frame === null) return fileResponse(request, path, downloadName);
  if (!/^\d{1,9}$/.test(frame)) throw new InputError(`"${frame}" is not a frame's number.`);
  const planes = (await frames.planesAt(path, Number(frame))) as Uint8Array<ArrayBuffer>;
  const headers = { 'Content-Type': 'application/octet-stream', 'Cache-Control': 'no-store' };
  return new Response(planes, { headers });
}

/** A table or a plot that is made on request. */
export function textResponse(name: string, text: string): Response {
  const headers = {
    'Content-Type': typeOf(name),
    'Content-Disposition': attachment(name),
    'Cache-Control': 'no-store',
  };
  return new Response(text, { headers });
}

export function downloadResponse({ name, content }: { name: string; content: Readable }): Response {
  const headers = {
    'Content-Type': 'application/octet-stream',
    'Content-Disposition': attachment(name),
    'Cache-Control': 'no-store',
  };
  return new Response(bodyOf(content), { headers });
}
