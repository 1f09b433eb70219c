import { createHash } from 'node:crypto';
import { constants, createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { InputError, Interruption, messageOf } from '../../errors';
import type { PinnedFile } from '../../learned/catalogue';
import { remove } from '../../media/node/file-system';

/** A server that sends nothing for this long is given up. */
const PATIENCE_MS = 60_000;

export async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

export async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}

/** `fetch` fails with the same words whatever the cause, and keeps that within. */
function innermost(error: unknown): string {
  const { cause, code } = error as { cause?: unknown; code?: string };
  return cause ? innermost(cause) : messageOf(error) || (code ?? 'no answer');
}

interface Transfer {
  readonly url: URL;
  readonly file: PinnedFile;
  /** Holds what has come so far. */
  readonly path: string;
  readonly signal?: AbortSignal;
  readonly onBytes: (held: number) => void;
}

/** The file's bytes from `from` on, or from its start if the server cannot skip, each piece with its place. */
async function* piecesOf(
  { url, file, signal }: Transfer,
  from: number,
): AsyncGenerator<[place: number, bytes: Uint8Array], void> {
  // Node's own fetch takes no notice of proxies.
  const { EnvHttpProxyAgent, fetch } = await import('undici');
  const dispatcher = new EnvHttpProxyAgent({ headersTimeout: PATIENCE_MS, bodyTimeout: PATIENCE_MS });
  const headers = { 'Accept-Encoding': 'identity', ...(from > 0 && { Range: `bytes=${from}-` }) };
  let place = -1;
  try {
    const response = await fetch(url, { dispatcher, signal, headers });
    if (!response.ok)
      throw new InputError(
        `${url.host} answered ${response.status} for ${file.path}. Try again later, or check HF_ENDPOINT.`,
      );
    place = response.status === 206 ? from : 0;
    for await (const bytes of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      yield [place, bytes];
      place += bytes.length;
    }
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    throw new Interruption(
      place < 0
        ? `${url.host} cannot be reached (${innermost(error)}). Check the connection or HTTPS_PROXY, or fetch ${url.href} elsewhere and add it as a file.`
        : `The download of ${file.path} broke off (${innermost(error)}). Try again, and it goes on from there.`,
    );
  } finally {
    await dispatcher.destroy();
  }
}

/** Returns whether the file is now right. Each piece is written at its own place, so two downloads at once do no harm. */
async function fetchRest(transfer: Transfer, from: number): Promise<boolean> {
  const { file, path, onBytes } = transfer;
  if (from < file.bytes) {
    const target = await open(path, constants.O_WRONLY | constants.O_CREAT);
    try {
      for await (const [place, bytes] of piecesOf(transfer, from)) {
        if (place + bytes.length > file.bytes) return false;
        for (let done = 0; done < bytes.length;)
          done += (await target.write(bytes, done, bytes.length - done, place + done)).bytesWritten;
        onBytes(place + bytes.length);
      }
    } finally {
      await target.close();
    }
  }
  return (await sha256Of(path)) === file.sha256;
}

/** Ends with the pinned bytes at `path`. After a failure, only the start of a download that can go on is left there. */
export async function download(transfer: Transfer): Promise<void> {
  const { url, file, path } = transfer;
  try {
    const held = await sizeOf(path);
    if (await fetchRest(transfer, held)) return;
    // The fault may lie in what was held.
    await remove(path);
    if (held > 0 && (await fetchRest(transfer, 0))) return;
    await remove(path);
    throw new InputError(
      `What ${url.host} sent is not the published ${file.path}: its SHA-256 differs. Nothing was installed. A proxy or a mirror may have changed it.`,
    );
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOSPC' || (await sizeOf(path)) === 0) await remove(path);
    throw error;
  }
}
