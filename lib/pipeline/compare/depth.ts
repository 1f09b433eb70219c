import { depthMethods } from '../../codec/depth';
import { meanSquaredError, peakOf, type DepthFormat } from '../../codec/depth/map';
import type { DepthMethod } from '../../codec/depth/method';
import { depthMethodNames } from '../../codec/depth/names';
import { NEAREST, type DepthMap } from '../../depth/pixels';
import type { StereoSettings } from '../../depth/scene';
import { greyPicture, type Picture } from '../../image/picture';
import { planeOf } from '../../image/plane';
import { hevc } from '../../media/node/hevc';
import { decibels, lumaSamples } from '../../quality/metrics';
import { meanOf } from '../../quality/ranks';
import { synthesizePicture, VIEWPOINTS } from '../../stereo/synthesis';
import { curvePlot } from './plots';
import type { JobContext } from '../job-context';
import { take } from './excerpt';
import { pointsOf, savingOf, type Measured, type Report } from './report';
import { stepCounter } from './steps';

export interface DepthSubject {
  readonly name: string;
  readonly format: DepthFormat;
  readonly maps: readonly DepthMap[];
  /** From a map as it is stored to a scene's levels, at the size of any pictures. */
  readonly levelsOf: (map: DepthMap, frame: number) => DepthMap;
  readonly pictures?: readonly Picture[];
  readonly stereo: StereoSettings;
}

interface Coding {
  readonly method: string;
  readonly setting: string;
  code(): Promise<{ bytes: number; maps: readonly DepthMap[] }>;
}

/** In dB under the maps' own peak. One trial lands only near its aim, which is enough for a curve. */
const AIMS = [53, 48, 43, 38];
/** x265's, which span about the same qualities. */
const QUANTIZERS = [20, 27, 34, 41];
const X265 = 'x265';
const LABELS: Readonly<Record<string, string | undefined>> = {
  wavelet: 'wavelet (CC)',
  'wavelet-nr': 'wavelet-nr (NR)',
};
const RATE = { key: 'bpp', label: 'Bits a pixel', decimals: 4 };
const DEPTH_PSNR = { key: 'psnr', label: 'PSNR of the depth, dB', decimals: 2 };
const VIEW_PSNR = { key: 'viewPsnr', label: 'PSNR of the view, dB', decimals: 2 };

function codingsOf({ maps, format }: DepthSubject): Coding[] {
  const highest = Math.max(
    ...maps.map(({ data }) => data.reduce((most, level) => Math.max(most, level), 255)),
  );
  const ours = depthMethodNames.flatMap((name) => {
    const method = depthMethods(hevc).find((candidate) => candidate.name === name) as DepthMethod;
    const groups = method.isIntra ? maps.map((map) => [map]) : [maps];
    return AIMS.map((aim) => ({
      method: LABELS[name] ?? name,
      setting: `Aim ${aim} dB`,
      async code() {
        const error = highest ** 2 / 10 ** (aim / 10);
        const coded = { bytes: 0, maps: [] as DepthMap[] };
        for (const group of groups) {
          const { bytes } = await method.prepare(group, format)({ structure: error, detail: error });
          coded.bytes += bytes.length;
          coded.maps.push(
            ...structuredClone(await take(method.decode(bytes, group.length, format), group.length)),
          );
        }
        return coded;
      },
    }));
  });
  // x265 holds 12 bits at most.
  const grey = { ...format, bits: format.bits === 8 ? 8 : 12 } as const;
  const shift = Math.max(0, 20 - Math.clz32(highest));
  const peers = QUANTIZERS.map((quantizer) => ({
    method: X265,
    setting: `QP ${quantizer}`,
    async code() {
      const bytes = await hevc.encode(
        maps.map(({ data }) => data.map((level) => level >> shift)),
        grey,
        quantizer,
      );
      const decoded = await hevc.decode(bytes, maps.length, grey);
      const restored = (level: number): number => (level << shift) + ((1 << shift) >> 1);
      return { bytes: bytes.length, maps: decoded.map((data) => ({ ...format, data: data.map(restored) })) };
    },
  }));
  return [...ours, ...peers];
}

/** The right eye, or without pictures the depth itself. */
function viewOf({ levelsOf, pictures, stereo }: DepthSubject, map: DepthMap, frame: number): Picture {
  const levels = levelsOf(map, frame);
  if (!pictures) return greyPicture(levels, levels.data, 255 / NEAREST);
  const depth = planeOf(levels, (pixel) => levels.data[pixel] / NEAREST);
  return synthesizePicture(pictures[frame], depth, stereo, VIEWPOINTS.right);
}

function lumaError(a: Picture, b: Picture): number {
  const first = lumaSamples(a).data;
  const second = lumaSamples(b).data;
  return first.reduce((sum, level, at) => sum + (level - second[at]) ** 2, 0) / first.length;
}

export async function compareDepth(subject: DepthSubject, context: JobContext): Promise<Report> {
  const { name, format, maps, pictures, stereo } = subject;
  const codings = codingsOf(subject);
  const truths = maps.map((map, frame) => viewOf(subject, map, frame));
  const onTrial = stepCounter(codings.length, context);
  const middle = maps.length >> 1;
  const results: Measured[] = [];
  for (const { method, setting, code } of codings) {
    const { bytes, maps: decoded } = await code();
    const views = decoded.map((map, frame) => viewOf(subject, map, frame));
    const values = {
      bpp: (8 * bytes) / (maps.length * format.width * format.height),
      psnr: decibels(
        peakOf(format) ** 2,
        meanOf(decoded.map((map, frame) => meanSquaredError(map, maps[frame]))),
      ),
      ...(pictures && {
        viewPsnr: decibels(255 ** 2, meanOf(views.map((view, frame) => lumaError(view, truths[frame])))),
      }),
    };
    results.push({ method, setting, bytes, values, picture: views[middle] });
    await onTrial();
  }

  const measures = pictures ? [DEPTH_PSNR, VIEW_PSNR] : [DEPTH_PSNR];
  const pairs = [
    ...depthMethodNames.map((method) => [LABELS[method] ?? method, X265]),
    Object.values(LABELS) as string[],
  ];
  return {
    kind: 'depth',
    content: name,
    frames: maps.length,
    columns: [RATE, ...measures],
    results,
    savings: measures.flatMap((column) =>
      pairs.map(([method, against]) => savingOf(results, method, against, column)),
    ),
    reference: truths[middle],
    plots: measures.map(({ key, label }) => ({
      title: key === DEPTH_PSNR.key ? 'Depth maps' : 'Synthesized views',
      draw: (title) => curvePlot(title, { x: RATE.label, y: label }, pointsOf(results, RATE.key, key)),
    })),
    notes: [
      pictures
        ? `The view is the right eye at ${stereo.parallax}% parallax, against the same from the uncompressed depth.`
        : 'No view is synthesized, as there is no footage. The stills are the depth itself.',
      ...(maps.length < 3
        ? ['NR predicts outlines between two frames, so with fewer than three it is the same as CC.']
        : []),
    ],
  };
}
