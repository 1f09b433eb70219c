// A scene's map travels as small, smooth layers. The outlines cut them out, so the edges there are exact and cost nothing.
import { drawEnlarged } from '../../depth/bilinear';
import { createDepthMap, type DepthMap } from '../../depth/pixels';
import type { SceneRegion } from '../../depth/scene';
import type { Size } from '../../image/geometry';
import { ByteReader, concatBytes, section, varint } from '../bytes';
import { SoftDecoder } from '../depth/soft/decoder';
import { Reconstructor } from '../depth/soft/reconstructor';
import { Workspace } from '../depth/soft/workspace';
import { inRange } from '../entropy/models';

/** The background has the first. Regions share the rest, so that time and memory are bounded however many there are. */
export const LAYERS = 8;
export const LARGEST_DIVISOR = 32;

export function layerOf(label: number): number {
  return 1 + ((label - 1) % (LAYERS - 1));
}

/** Each of a layer's samples stands for a square of `divisor` pixels on a side. */
export function layerSize({ width, height }: Size, divisor: number): Size {
  return { width: Math.ceil(width / divisor), height: Math.ceil(height / divisor) };
}

/** One frame's layers. */
export interface MapLayers {
  readonly divisor: number;
  /** By layer, for those that have begun. */
  readonly maps: readonly (DepthMap | undefined)[];
}

/** Draws the whole map: the background's layer, and on it each region's inside its mask. */
export function composeLayers(
  { divisor, maps }: MapLayers,
  regions: readonly SceneRegion[],
  target: DepthMap,
): DepthMap {
  const { width, height } = layerSize(target, divisor);
  const extent = { width: width * divisor, height: height * divisor };
  if (maps[0]) drawEnlarged(maps[0], target, extent);
  else target.data.fill(0);
  for (const { label, mask } of regions) {
    const map = maps[layerOf(label)];
    if (map) drawEnlarged(map, target, extent, mask);
  }
  return target;
}

/** A layer from a frame of its GOP to the last. */
export interface CodedLayer {
  readonly layer: number;
  readonly firstFrame: number;
  readonly bytes: Uint8Array;
}

/** They must be in order of layer. */
export function packLayers(divisor: number, layers: readonly CodedLayer[]): Uint8Array {
  return concatBytes([
    [divisor],
    ...layers.flatMap(({ layer, firstFrame, bytes }) => [[layer], varint(firstFrame), section(bytes)]),
  ]);
}

/** Reads the layers of a GOP. */
export class LayerReader {
  private readonly divisor: number;
  private readonly layers: CodedLayer[] = [];
  private decoding?: { workspace: Workspace; decoders: SoftDecoder[]; maps: DepthMap[] };

  constructor(
    bytes: Uint8Array,
    private readonly size: Size,
    private readonly frameCount: number,
  ) {
    const reader = new ByteReader(bytes);
    this.divisor = inRange(reader.byte(), 1, LARGEST_DIVISOR, "the map's divisor");
    while (reader.rest().length > 0)
      this.layers.push({
        layer: inRange(reader.byte(), (this.layers.at(-1)?.layer ?? -1) + 1, LAYERS - 1, "a layer's number"),
        firstFrame: inRange(reader.varint(), 0, frameCount - 1, "a layer's first frame"),
        bytes: reader.section(),
      });
  }

  /** They are valid until the next call. */
  layersAt(frame: number): MapLayers {
    const { workspace, decoders, maps: room } = (this.decoding ??= this.startDecoding());
    const maps = new Array<DepthMap | undefined>(LAYERS).fill(undefined);
    this.layers.forEach(({ layer, firstFrame }, at) => {
      if (frame >= firstFrame)
        maps[layer] = workspace.readMap(decoders[at].samplesAt(frame - firstFrame), room[at]);
    });
    return { divisor: this.divisor, maps };
  }

  private startDecoding(): NonNullable<LayerReader['decoding']> {
    const workspace = new Workspace(layerSize(this.size, this.divisor));
    const reconstructor = new Reconstructor(workspace);
    return {
      workspace,
      decoders: this.layers.map(
        ({ firstFrame, bytes }) => new SoftDecoder(reconstructor, bytes, this.frameCount - firstFrame),
      ),
      maps: this.layers.map(() => createDepthMap(workspace.size)),
    };
  }
}
