import { InputError } from '../../errors';
import { LIMITED_BT709, planarLayouts } from '../../image/yuv';
import type { DecodedFrame, FrameDecoder } from './decoded-frame';
import type { VideoIndex } from './video-index';

/** Has the server decode one of its own videos, for a browser that cannot, or that keeps the exact picture back. */
export class ServerDecoder implements FrameDecoder {
  constructor(
    private readonly index: VideoIndex,
    private readonly url: string,
  ) {}

  async frameAt(position: number): Promise<DecodedFrame> {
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
    return {
      bytes: new Uint8Array(buffer),
      yuv: { channels: planarLayouts(width, height), coding: LIMITED_BT709 },
    };
  }
}
