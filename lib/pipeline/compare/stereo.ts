import { withTemporaryFolder } from '../../media/node/whole-output';
import { USUAL_FRAMES } from '../../quality/comparison';
import { DEFAULT_EXPORT, type ExportOptions } from '../../settings/export-options';
import { curvePlot } from './plots';
import type { JobContext } from '../job-context';
import type { Source } from '../sources/source';
import { bestCurve } from './best-split';
import { excerptOf, type Stretch } from './excerpt';
import { pointsOf, savingOf, type Measured, type Report } from './report';
import { stepCounter } from './steps';
import {
  CUES,
  CUES_WITH_ROI,
  cueStream,
  EXACT_CUES,
  interleaved,
  pictureAndDepth,
  sideBySide,
  type Bench,
  type StereoCoding,
} from './stereo-codings';
import { judge, stillFrameOf, truthOf } from './stereo-judge';

export type StereoChoices = Stretch &
  Partial<Pick<ExportOptions, 'preset' | 'roi' | 'contours'>> & {
    /** From the finest. Without them, the paper's. */
    readonly crfs?: readonly number[];
  };

const CRFS = [22, 27, 32, 37];
const RATE = { key: 'kbps', label: 'Bit rate, kbit/s', decimals: 0 };
const DEPTH_RATE = { key: 'depthKbps', label: 'Depth or cues, kbit/s', decimals: 1 };
const PSNR = { key: 'psnr', label: 'PSNR of both eyes, dB', decimals: 2 };
const REGION_PSNR = { key: 'regionPsnr', label: 'PSNR inside the regions, dB', decimals: 2 };

async function curvesOf(
  coding: StereoCoding,
  { excerpt, truth }: Bench,
  crfs: readonly number[],
  onTrial: () => Promise<void>,
): Promise<Measured[]> {
  const { frameRate, frameCount } = excerpt.footage;
  const kbpsOf = (bytes: number): number => (8 * bytes * frameRate.num) / (1000 * frameCount * frameRate.den);
  const { method, usualMethod, splits } = coding;
  const { best, usual } = await bestCurve(crfs, splits.length, splits.indexOf(0), async (crf, split) => {
    const { bytes, depthBytes, eyes } = await coding.code(crf, splits[split]);
    const { psnr, regionPsnr, picture } = await judge(truth, eyes);
    await onTrial();
    const values = {
      kbps: kbpsOf(bytes),
      psnr,
      ...(depthBytes !== undefined && { depthKbps: kbpsOf(depthBytes) }),
      ...(regionPsnr !== undefined && { regionPsnr }),
    };
    return { method, setting: coding.describe(crf, splits[split]), bytes, values, picture, quality: psnr };
  });
  const points = [...best, ...(usualMethod ? usual.map((point) => ({ ...point, method: usualMethod })) : [])];
  return points.map(({ quality, ...result }) => result);
}

/** Zhang's Tables III to V. */
export async function compareStereo(
  source: Source,
  { from, frames, crfs = CRFS, ...choices }: StereoChoices,
  context: JobContext,
): Promise<Report> {
  const options = { ...DEFAULT_EXPORT, ...choices };
  const excerpt = await excerptOf(source, { from, frames }, USUAL_FRAMES.stereo, context);
  const truth = await truthOf(excerpt);
  const hasRoi = options.roi > 0 && truth.interest.flat().some((inside) => inside.includes(1));
  const results = await withTemporaryFolder(async (folder) => {
    const bench = { excerpt, truth, options, folder };
    const codings = [
      cueStream(bench),
      pictureAndDepth(bench),
      // A network's map loses little by being halved. The outlines of regions would lose much.
      ...(excerpt.scenes.some(({ pixels }) => pixels) ? [pictureAndDepth(bench, true)] : []),
      interleaved(bench),
      sideBySide(bench),
      ...(hasRoi ? [cueStream(bench, options.roi)] : []),
    ];
    const trials = codings.reduce(
      (sum, { splits }) => sum + crfs.length * Math.ceil(Math.sqrt(splits.length)),
      0,
    );
    const onTrial = stepCounter(trials, context);
    const curves: Measured[][] = [];
    for (const coding of codings) curves.push(await curvesOf(coding, bench, crfs, onTrial));
    return curves.flat();
  });

  const plain = results.filter(({ method }) => method !== EXACT_CUES && method !== CUES_WITH_ROI);
  const exact = results.filter((result) => !plain.includes(result));
  const rivals = new Set(plain.map(({ method }) => method).filter((method) => method !== CUES));
  const plot = (title: string, shown: Measured[], { key, label }: typeof PSNR): Report['plots'][number] => ({
    title,
    draw: () => curvePlot(title, { x: RATE.label, y: label }, pointsOf(shown, RATE.key, key)),
  });
  return {
    kind: 'stereo',
    content: excerpt.footage.name,
    frames: excerpt.scenes.length,
    columns: [RATE, DEPTH_RATE, PSNR, ...(hasRoi ? [REGION_PSNR] : [])],
    results,
    savings: [
      ...Array.from(rivals, (rival) => savingOf(results, CUES, rival, PSNR)),
      ...(hasRoi
        ? [REGION_PSNR, PSNR].map((column) => savingOf(results, CUES_WITH_ROI, EXACT_CUES, column))
        : []),
    ],
    reference: truth.eyes[stillFrameOf(truth)][1],
    plots: [
      plot('Ways to deliver stereo', plain, PSNR),
      ...(hasRoi
        ? [plot('ROI, inside the regions', exact, REGION_PSNR), plot('ROI, over the frame', exact, PSNR)]
        : []),
    ],
    notes: [
      `All are x264 at preset ${options.preset}, each at its best split of bits, against stereo rendered from the source. The stills are the middle frame's right eye.`,
      'Interleaved is x264 on alternate eyes. It stands in for MVC, and is not an MVC encoder.',
      hasRoi
        ? `ROI is ${options.roi} quantizer steps finer.`
        : 'ROI is left out, as it is off or no region is of interest.',
    ],
  };
}
