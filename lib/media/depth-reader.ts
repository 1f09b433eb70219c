import { fittedTo, fittedUnseen, hastilyFitted, levelsIn } from '../depth/fitted-map';
import type { DepthMap } from '../depth/pixels';
import { using } from '../image/frame';
import type { Size } from '../image/geometry';
import type { Picture } from '../image/picture';
import { FrameSource, type FrameSupply } from './frame-source';

/** A run of depth maps, whose first is for the footage's frame `first`. */
interface PlacedDepth {
  readonly id: string;
  readonly first: number;
}

/** Enough to read a few ahead. */
const KEPT_MAPS = 4;

/**
 * Gives depth maps at the footage's size, to the preview and to exports alike. It holds a few maps of one run at a
 * time, however long the footage is. Calls must not overlap.
 */
export class DepthReader<Depth extends PlacedDepth> {
  private open?: { id: string; maps: FrameSource };
  private latest?: { frame: number; map: DepthMap; isHasty: boolean };

  constructor(
    private readonly supplyOf: (depth: Depth) => FrameSupply | Promise<FrameSupply>,
    private readonly size: Size,
    private readonly pictureAt: (frame: number) => Promise<Picture>,
  ) {}

  /** A draft `isHasty`. It still gets the true map if that is at hand. */
  async mapAt(depth: Depth, frame: number, isHasty = false): Promise<DepthMap> {
    if (this.open?.id !== depth.id) {
      await this.close();
      this.open = { id: depth.id, maps: new FrameSource(await this.supplyOf(depth), KEPT_MAPS) };
    }
    const { latest, size } = this;
    if (latest?.frame === frame && (isHasty || !latest.isHasty)) return latest.map;
    const stored = await this.open.maps.frameAt(frame - depth.first);
    const map = isHasty
      ? using(stored, () => hastilyFitted(stored, size))
      : await this.fitted(using(stored, levelsIn), frame);
    this.latest = { frame, map, isHasty };
    return map;
  }

  async close(): Promise<void> {
    const { open } = this;
    this.open = this.latest = undefined;
    await open?.maps.close();
  }

  private async fitted(map: DepthMap, frame: number): Promise<DepthMap> {
    return fittedUnseen(map, this.size) ?? fittedTo(map, await this.pictureAt(frame));
  }
}
