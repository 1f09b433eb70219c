import { cueMethods, maskMethods } from '../../codec/contours';
import { movesOf } from '../../codec/contours/chain/pixel-chain';
import type { ContourMethod, Outlines } from '../../codec/contours/method';
import { RangeDecoder, RangeEncoder, type BitCoder } from '../../codec/entropy/range-coder';
import { areSameOutlines } from '../../contour/outline';
import { InputError } from '../../errors';
import type { Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';
import type { Footage } from '../../media/node/footage';
import { decodedLumaAt, gopFrames } from '../../media/node/gop-pictures';
import { asOneGop, encodeAll } from '../../media/node/video-encoder';
import { encodingFor } from '../export/encoding';
import { DEFAULT_EXPORT } from '../../settings/export-options';
import { gopOf } from '../export/gop-cues';
import { barPlot } from './plots';
import type { JobContext } from '../job-context';
import type { Measured, Report } from './report';
import { stepCounter } from './steps';

export interface ContourSubject {
  readonly name: string;
  readonly size: Size;
  /** For each region, its outlines on every frame. */
  readonly regions: readonly (readonly Outlines[])[];
  /** Just those frames, for the methods that read the picture. */
  readonly footage?: Footage;
}

const BITS = { key: 'bitsASymbol', label: 'Bits a symbol', decimals: 3 };
const ENCODING = { key: 'encodeMs', label: 'Encoding, ms a frame', decimals: 1 };
const DECODING = { key: 'decodeMs', label: 'Decoding, ms a frame', decimals: 1 };

/** As a player would have it, after an export at the usual quality. */
async function decodedLuma(footage: Footage): Promise<Luma[]> {
  const encoding = asOneGop(encodingFor(footage, DEFAULT_EXPORT), footage.frameCount);
  const pictures = gopFrames(gopOf(await encodeAll(footage.frames(), encoding)));
  const lumas: Luma[] = [];
  try {
    while (lumas.length < footage.frameCount)
      lumas.push((await decodedLumaAt(pictures, lumas.length)) as Luma);
    return lumas;
  } finally {
    await pictures.close();
  }
}

function resultOf(
  method: ContourMethod,
  { size, regions }: ContourSubject,
  lumas: readonly Luma[],
  symbols: number,
): Measured {
  const frames = regions[0].length;
  /** Returns the milliseconds a frame. */
  function run(coder: BitCoder, isEncoding: boolean): number {
    const started = performance.now();
    let frame = 0;
    const codeRun = method.start(coder, size, () => lumas[frame]);
    for (const given of regions) {
      frame = 0;
      for (const outlines of codeRun(frames, isEncoding ? given : undefined))
        if (!areSameOutlines(outlines, given[frame++])) throw new Error(`${method.name} changed an outline.`);
    }
    return (performance.now() - started) / frames;
  }
  const encoder = new RangeEncoder();
  const encodeMs = run(encoder, true);
  const bytes = encoder.finish();
  const values = {
    bitsASymbol: (8 * bytes.length) / symbols,
    encodeMs,
    decodeMs: run(new RangeDecoder(bytes), false),
  };
  return { method: method.name, setting: 'Exact', bytes: bytes.length, values };
}

export async function compareContours(subject: ContourSubject, context: JobContext): Promise<Report> {
  const { name, regions, footage } = subject;
  const symbols = regions.flat(2).reduce((sum, outline) => sum + Math.max(1, movesOf(outline).length), 0);
  if (symbols === 0)
    throw new InputError(`${name} has no outlines on these frames, so there is nothing to compare.`);
  const [methods, lumas] = footage ? [cueMethods, await decodedLuma(footage)] : [maskMethods, []];
  const onTrial = stepCounter(methods.names.length, context);
  const results: Measured[] = [];
  for (const method of methods.names) {
    results.push(resultOf(methods.named(method), subject, lumas, symbols));
    await onTrial();
  }
  const plot = (title: string, { key, label }: typeof BITS): Report['plots'][number] => ({
    title,
    draw: () =>
      barPlot(
        title,
        label,
        results.map(({ method, values }) => ({ name: method, value: values[key] })),
      ),
  });
  return {
    kind: 'contours',
    content: name,
    frames: regions[0].length,
    columns: [BITS, ENCODING, DECODING],
    results,
    savings: [],
    plots: [
      plot('Size of exact outlines', BITS),
      plot('Time to encode', ENCODING),
      plot('Time to decode', DECODING),
    ],
    notes: [
      `A symbol is a step of an outline's 8-connected chain, and there are ${symbols}. Every method gave back the very outlines.`,
      footage
        ? `auto and points read the picture, decoded from CRF ${DEFAULT_EXPORT.crf}.`
        : 'The methods that read the picture are left out, as there is no footage.',
    ],
  };
}
