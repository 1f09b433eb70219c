import { InputError } from '../errors';

/**
 * The address itself where its host answers range requests, so that the film streams. Otherwise the whole file, as
 * neither picture nor sound could seek in it. `onProgress` hears a share from 0 to 1, if the length is known.
 */
export async function reachFilm(
  url: string,
  name: string,
  onProgress: (share?: number) => void,
  signal: AbortSignal,
): Promise<string | Blob> {
  const unreachable = (why: string): InputError => new InputError(`${name} could not be loaded: ${why}.`);
  const response = await fetch(url, { headers: { Range: 'bytes=0-1' }, signal }).catch(() => {
    throw unreachable(
      location.protocol === 'file:'
        ? 'this page was opened from a disk, and must come from a web server'
        : 'its server cannot be reached, or does not let this page read it',
    );
  });
  if (!response.ok || !response.body) throw unreachable(`its server answered ${response.status}`);
  if (response.status === 206) {
    await response.body.cancel();
    return url;
  }
  const length = Number(response.headers.get('Content-Length'));
  let loaded = 0;
  const counting = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      loaded += chunk.length;
      onProgress(length > 0 ? Math.min(1, loaded / length) : undefined);
      controller.enqueue(chunk);
    },
  });
  // A browser keeps a large blob on disk, which it would not do for chunks that were gathered here.
  return new Response(response.body.pipeThrough(counting), { headers: response.headers }).blob().catch(() => {
    throw unreachable('the download broke off, or there is no room for it');
  });
}
