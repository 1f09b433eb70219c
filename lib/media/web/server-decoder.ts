import { InputError } from '../../errors';
import { Frame } from '../../image/frame';
import { wholeBox, type Size } from '../../image/geometry';
import type { FrameDecoder } from './decoded-frame';
import type { VideoIndex } from './video-index';

/** Has the server decode one of its own videos, for a browser that cannot, or that keeps the exact picture back. */
export class ServerDecoder implements FrameDecoder {
  constructor(
    private readonly index: VideoIndex,
    private readonly url: string,
    private readonly size: Size,
  ) {}

  async frameAt(position: number): Promise<Frame> {
    const { width, height, packets } = this.index;
    const { frame } = packets[position];
    const url = `${this.url}${this.url.includes('?') ? '&' : '?'}frame=${frame}`;
    const buffer = await fetch(url)
      .then((response) => (response.ok ? response.arrayBuffer() : undefined))
      .catch(() => undefined);
    if (buffer?.byteLength !== 1.5 * width * height) {
      throw new InputError(
        `Frame ${frame} could not be loaded from the server. The file may be damaged or deleted, or the server stopped.`,
      );
    }
    return Frame.copyOf('yuv420p', { width, height }, new Uint8Array(buffer)).window(wholeBox(this.size));
  }
}
