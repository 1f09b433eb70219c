import { fillOutlines } from '../../contour/outline';
import { modelOf } from '../../depth/models';
import { createDepthMap, NEAREST, type DepthMap } from '../../depth/pixels';
import { BufferPool } from '../../image/buffer-pool';
import type { Size } from '../../image/geometry';
import { createPlane } from '../../image/plane';
import { drawSurface, type HatSurface } from '../depth/auto/surface';
import { SurfaceFinder } from '../depth/auto/surface-finder';
import { SurfaceSyntax } from '../depth/auto/surface-syntax';
import type { Setting } from '../depth/cracks/find-edges';
import { selectEdges } from '../depth/cracks/edge-selection';
import { Arena } from '../depth/allocator';
import { RangeDecoder, RangeEncoder } from '../entropy/range-coder';
import type { FrameCues } from './frame-cues';

/** Surfaces count in 8-bit levels, but are not rounded to them. */
const LEVEL = NEAREST / 255;
/** A frame has no more finest cells than this, up to 4K, so that it decodes in time to be played. */
const MOST_CELLS = 35_000;

/** The outlines are edges for free, and only the pixels of layers that read the map matter. Undefined if none does. */
function settingOf({ background, regions }: FrameCues, size: Size, buffers: BufferPool): Setting | undefined {
  const isWhole = modelOf(background.model).readsPixels;
  const bounding = regions.filter(({ depth }) => isWhole || modelOf(depth.model).readsPixels);
  if (!isWhole && bounding.length === 0) return undefined;
  const free = bounding.flatMap(({ outlines }) => outlines);
  if (isWhole) return { free };
  const masks = bounding.map(
    ({ outlines }, index) => fillOutlines(outlines, size, buffers.mask(String(index), size)).data,
  );
  return { free, matters: (pixel) => masks.some((mask) => mask[pixel] === 1) };
}

/** Codes a GOP's sharp maps as edges and surfaces, each as it comes. */
export class SurfaceWriter {
  private readonly encoder = new RangeEncoder();
  private readonly buffers = new BufferPool();
  private readonly finder: SurfaceFinder;
  private readonly syntax: SurfaceSyntax;
  private readonly size: Size;

  constructor(
    { width, height }: Size,
    private readonly lambda: number,
  ) {
    let leastFinest = 2;
    while (leastFinest < 4 && (width * height) >> (2 * leastFinest) > MOST_CELLS) leastFinest++;
    this.size = { width, height };
    this.finder = new SurfaceFinder(lambda, leastFinest);
    this.syntax = new SurfaceSyntax(this.encoder, this.size);
  }

  /** The cues have the outlines that will be decoded. */
  add(cues: FrameCues, { data }: DepthMap): void {
    const setting = settingOf(cues, this.size, this.buffers);
    if (!setting) return;
    const map = createPlane(this.size);
    for (let pixel = 0; pixel < data.length; pixel++) map.data[pixel] = data[pixel] / LEVEL;
    this.syntax.code(setting, this.finder.next(map, selectEdges(map, this.lambda, setting), setting));
  }

  finish(): Uint8Array {
    return this.encoder.finish();
  }
}

/** Reads such maps. Only the frame asked for is drawn, and going back starts the GOP again. */
export class PixelReader {
  private syntax?: SurfaceSyntax;
  private surface?: HatSurface;
  private framesRead = 0;
  private map?: DepthMap;
  private readonly buffers = new BufferPool();
  private readonly arena = new Arena();

  constructor(
    private readonly bytes: Uint8Array,
    private readonly size: Size,
  ) {}

  /** Of the last of `frames`, which start with the GOP's first. It is valid until the next call. */
  pixelsOf(frames: readonly FrameCues[]): DepthMap | undefined {
    if (this.bytes.length === 0) return undefined;
    if (!this.syntax || frames.length < this.framesRead) {
      this.syntax = new SurfaceSyntax(new RangeDecoder(this.bytes), this.size);
      this.framesRead = 0;
    }
    const { syntax } = this;
    // After a failure the coder's state is of no use.
    this.syntax = undefined;
    for (; this.framesRead < frames.length; this.framesRead++) {
      const setting = settingOf(frames[this.framesRead], this.size, this.buffers);
      this.surface = setting && syntax.code(setting);
    }
    this.syntax = syntax;
    return (
      this.surface &&
      drawSurface(
        this.surface,
        (this.map ??= createDepthMap(this.size)),
        NEAREST,
        LEVEL,
        this.arena.cleared(),
      )
    );
  }
}
