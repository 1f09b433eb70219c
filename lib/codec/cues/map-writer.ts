import { readsPixels } from '../../depth/depth-map';
import { hasSharpEdges } from '../../depth/edge-blur';
import { createDepthMap, NEAREST, type DepthMap } from '../../depth/pixels';
import { labelMap, type Scene } from '../../depth/scene';
import type { Luma } from '../../image/luma';
import { lambdaAt } from './decision';
import type { FrameCues } from './frame-cues';
import { LayerWriter } from './layer-writer';
import type { CodedMaps } from './payload';
import { SurfaceWriter } from './pixel-track';

/** A bit of a soft map is worth this many times the picture's λ, in squared levels of an eye. docs/measurements.md has the split. */
const LAYER_LAMBDA = 5;
/** The same for a sharp map, in its own squared 8-bit levels. At CRF 20 that gives about 48 dB. */
const SURFACE_LAMBDA = 25;

export interface MapSettings {
  readonly crf: number;
  /** Of the outlines, in pixels. */
  readonly tolerance: number;
  /** It is waited for after each map that is coded, so it may let other work in. */
  readonly onMap?: () => unknown;
}

/** A frame that lacks the map it asks for lies midway. */
function mapOf(scene: Scene): DepthMap {
  if (scene.pixels) return scene.pixels;
  const flat = createDepthMap(scene);
  flat.data.fill(NEAREST >> 1);
  return flat;
}

/** Codes the maps of one GOP as its scenes go by, in the way that suits the first of them. */
export class MapWriter {
  frameCount = 0;
  private writer?: LayerWriter | SurfaceWriter;

  constructor(private readonly settings: MapSettings) {}

  /** `cues` are the scene's. It is done with the scene and the picture by the time that it first waits. */
  async add(scene: Scene, cues: FrameCues, luma: Luma): Promise<void> {
    const frame = this.frameCount++;
    const map = readsPixels(scene) ? mapOf(scene) : undefined;
    if (map) this.writer ??= this.writerFor(scene, map, luma);
    if (this.writer instanceof LayerWriter) await this.writer.add(frame, map && { scene, map, luma });
    else if (this.writer && map) {
      this.writer.add(cues, map);
      await this.settings.onMap?.();
    }
  }

  /** Undefined if no scene read a map. */
  async finish(): Promise<CodedMaps | undefined> {
    const { writer } = this;
    return writer && { isLayered: writer instanceof LayerWriter, bytes: await writer.finish() };
  }

  private writerFor(scene: Scene, map: DepthMap, luma: Luma): LayerWriter | SurfaceWriter {
    const { crf, tolerance, onMap } = this.settings;
    // Surfaces are coded against the outlines as they will decode. Only exact ones are known this early.
    if (tolerance < 1 && !map.enlargedFrom && hasSharpEdges(map, labelMap(scene)))
      return new SurfaceWriter(scene, SURFACE_LAMBDA * lambdaAt(crf));
    return new LayerWriter({ scene, map, luma }, LAYER_LAMBDA * lambdaAt(crf), tolerance, onMap);
  }
}
