import { createDepthMap, NEAREST, type DepthMap } from '../../depth/pixels';
import type { Size } from '../../image/geometry';
import type { ImportedDepth } from '../../project/document';
import { WebVideo } from './web-video';
import { indexVideo } from './video-index';

/** A project's imported depth, from the grey videos that the server made of it. Calls must not overlap. */
export class DepthProxies {
  private open?: { id: string; reader: WebVideo };
  private map?: DepthMap;

  /** `url` lacks only a depth's id. */
  constructor(
    private readonly url: string,
    private readonly size: Size,
  ) {}

  /** It is valid until the next call. */
  async mapAt({ id, name, first }: ImportedDepth, frame: number): Promise<DepthMap> {
    if (this.open?.id !== id) {
      const reader = await WebVideo.open(await indexVideo(this.url + id, `The depth ${name}`), this.size);
      await this.open?.reader.close();
      this.open = { id, reader };
    }
    const { data: rgba } = await this.open.reader.source.pictureAt(frame - first);
    const { data } = (this.map ??= createDepthMap(this.size));
    for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = rgba[4 * pixel + 1] * (NEAREST / 255);
    return this.map;
  }
}
