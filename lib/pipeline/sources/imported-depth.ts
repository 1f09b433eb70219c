import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { DepthMap, NearEnd } from '../../depth/pixels';
import { pickSamples, upsampleAlongEdges } from '../../depth/upsample';
import { InputError } from '../../errors';
import { isSameSize } from '../../image/geometry';
import { openDepthFootage, type DepthFootage } from '../../media/node/depth-footage';
import { picturesOf, type Footage } from '../../media/node/footage';
import { levelsOf } from './depth-levels';

/** Depth for the footage's frames from `first` on. */
export interface PlacedDepth {
  readonly depth: DepthFootage;
  readonly first: number;
  readonly near?: NearEnd;
}

/** A folder that holds one depth video or picture, or frames. */
export async function openStoredDepth(folder: string, name: string): Promise<DepthFootage> {
  const files = await readdir(folder).catch(() => []);
  if (files.length === 0)
    throw new InputError(`The files of the depth ${name} are missing. Import it again.`);
  return { ...(await openDepthFootage(files.length === 1 ? join(folder, files[0]) : folder)), name };
}

/** Its maps at the footage's size, starting at the footage's frame `from`. */
export async function* fittedMaps(
  { depth, first, near }: PlacedDepth,
  footage: Footage,
  from = first,
): AsyncGenerator<DepthMap, void> {
  const toMap = await levelsOf(depth, near);
  const { size } = footage;
  const isSmall = depth.first.width < size.width || depth.first.height < size.height;
  const pictures = isSmall ? picturesOf(footage, from) : undefined;
  try {
    for await (const frame of depth.frames(from - first)) {
      const map = toMap(frame);
      const picture = await pictures?.next();
      if (picture?.done) return;
      if (picture) yield upsampleAlongEdges(map, picture.value.content);
      else yield isSameSize(map, size) ? map : pickSamples(map, size);
    }
  } finally {
    await pictures?.return();
  }
}

/** Gives imported maps by frame. It is quickest when they are asked for in order. */
export class DepthFeed {
  private current?: { placed: PlacedDepth; next: number; maps: AsyncGenerator<DepthMap, void> };

  constructor(private readonly footage: Footage) {}

  async mapAt(placed: PlacedDepth, frame: number): Promise<DepthMap> {
    if (this.current?.placed !== placed || this.current.next !== frame) {
      await this.close();
      this.current = { placed, next: frame, maps: fittedMaps(placed, this.footage, frame) };
    }
    this.current.next++;
    const { value } = await this.current.maps.next();
    if (!value)
      throw new InputError(
        `${placed.depth.name} has no depth for frame ${frame}. It is damaged or cut short.`,
      );
    return value;
  }

  async close(): Promise<void> {
    await this.current?.maps.return();
    this.current = undefined;
  }
}
