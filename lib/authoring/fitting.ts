import { shape } from '../codec/contours/mixed';
import { noPicture } from '../codec/contours/method';
import { codeCues, lambdaAt } from '../codec/cues/decision';
import { cuesOfScene } from '../codec/cues/frame-cues';
import { MapWriter } from '../codec/cues/map-writer';
import { renderDepth } from '../depth/depth-map';
import { fitDepth, fitters, type FitTarget } from '../depth/fit';
import { labelMap, type Depth, type Scene } from '../depth/scene';
import { pictureIn, using } from '../image/frame';
import { lumaOfPicture, type Luma } from '../image/luma';
import { createMask } from '../image/mask';
import { animateThrough, type AnimatedDepth, type FrameRange } from '../project/document';
import type { Views } from '../stereo/views';

/** A model that could stand in for a layer's depth through a shot. */
export interface Fit {
  readonly label: string;
  readonly depth: AnimatedDepth;
  /** RMS, in depth, over the frames that it is keyed on. */
  readonly error: number;
  /** Of the cues of one frame, coded alone. A plain map can cost less than a mesh, and then this is negative. */
  readonly bytesSaved: number;
}

const KEY_SPACING = 12;
const MOST_KEYS = 16;
/** The export's usual CRF. */
const QUANTIZER = 20;

function withLayer(scene: Scene, label: number, depth: Depth): Scene {
  if (label === 0) return { ...scene, background: depth };
  return {
    ...scene,
    regions: scene.regions.map((region) => (region.label === label ? { ...region, depth } : region)),
  };
}

function targetIn(views: Views, label: number): FitTarget | undefined {
  const { scene } = views;
  const mask = label === 0 ? createMask(scene) : scene.regions.find((region) => region.label === label)?.mask;
  if (label === 0) mask?.data.fill(1);
  const labels = labelMap(scene).data;
  return (
    mask && { map: renderDepth(scene, views.options.hints), mask, shows: (pixel) => labels[pixel] === label }
  );
}

async function bytesOf(scene: Scene, luma: Luma): Promise<number> {
  const cues = cuesOfScene(scene);
  const writer = new MapWriter({ crf: QUANTIZER, tolerance: 0 });
  await writer.add(scene, cues, luma);
  const gop = {
    size: scene,
    method: shape,
    firstFrame: 0,
    frames: [cues],
    packetFrames: [0],
    maps: await writer.finish(),
  };
  return (await codeCues(gop, 0, lambdaAt(QUANTIZER), noPicture)).payload.length;
}

/** Each kind of model, fitted to a layer on frames across its shot. `label` is 0 for the background. Bytes are counted on `frame`. */
export async function fitsFor(
  viewsAt: (frame: number) => Promise<Views>,
  label: number,
  { first, last }: FrameRange,
  frame: number,
): Promise<Fit[]> {
  const count = Math.min(MOST_KEYS, Math.ceil((last - first) / KEY_SPACING));
  const frames = new Set([
    frame,
    ...Array.from(
      { length: count + 1 },
      (_, key) => first + Math.round((key * (last - first)) / (count || 1)),
    ),
  ]);
  const tallies = fitters
    .filter(({ needsOutline }) => label > 0 || !needsOutline)
    .map((fitter) => ({
      fitter,
      keys: [] as (Depth & { frame: number })[],
      squares: 0,
      pixels: 0,
      bytesSaved: 0,
    }));
  for (const at of [...frames].sort((a, b) => a - b)) {
    const views = await viewsAt(at);
    const { target, luma } = using(views, () => ({
      target: targetIn(views, label),
      luma: at === frame ? lumaOfPicture(pictureIn(views.rgb())) : undefined,
    }));
    const bytesBefore = luma ? await bytesOf(views.scene, luma) : 0;
    for (const tally of tallies) {
      const depth = target && fitDepth(tally.fitter, target);
      if (!target || !depth) continue;
      const scene = withLayer(views.scene, label, depth);
      renderDepth(scene, views.options.hints).data.forEach((value, pixel) => {
        if (!target.shows(pixel)) return;
        tally.squares += (value - target.map.data[pixel]) ** 2;
        tally.pixels++;
      });
      tally.keys.push({ ...depth, frame: at });
      if (luma) tally.bytesSaved = bytesBefore - (await bytesOf(scene, luma));
    }
  }
  return tallies.flatMap(({ fitter, keys, squares, pixels, bytesSaved }) => {
    if (keys.length === 0) return [];
    const changing = Object.keys(keys[0].values).filter((name) =>
      keys.some(({ values }) => values[name] !== keys[0].values[name]),
    );
    const samples = keys.map((key) => ({
      frame: key.frame,
      values: Object.fromEntries(changing.map((name) => [name, key.values[name]])),
    }));
    return {
      label: fitter.label,
      depth: animateThrough(keys[0], samples),
      error: Math.sqrt(squares / pixels),
      bytesSaved,
    };
  });
}
