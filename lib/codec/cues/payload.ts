import { areSameOutlines } from '../../contour/outline';
import { stereoParams } from '../../depth/scene';
import { DamagedError, NewerVersionError } from '../../errors';
import { describeSize, type Size } from '../../image/geometry';
import { isUsableSize, MAX_GOP_FRAMES, MAX_REGIONS } from '../../limits';
import { ByteReader, concatBytes, varint, verifyChecksum, withChecksum } from '../bytes';
import { contourMethodWithId } from '../contours';
import type { ContourMethod } from '../contours/method';
import { BitModel, inRange, NumberModel } from '../entropy/models';
import { RangeDecoder, RangeEncoder, type BitCoder } from '../entropy/range-coder';
import { LONG_INTO_SHOT, type FrameCues, type RegionCues } from './frame-cues';
import { ValueSyntax } from './value-syntax';

// The syntax is set out in docs/formats.md.
export const CUE_VERSION = 1;

/** The cues of one closed GOP. They depend on nothing outside it. */
export interface GopCues {
  /** The footage's own size. The coded picture is a pixel larger where this is odd. */
  readonly size: Size;
  readonly method: ContourMethod;
  /** The number that the GOP's first frame had when it was written. */
  readonly firstFrame: number;
  /** In display order. */
  readonly frames: readonly FrameCues[];
  /** For each packet in coding order, its index in `frames`. With it, cues need no timestamps to find their picture. */
  readonly packetFrames: readonly number[];
}

export interface DecodedGop extends GopCues {
  /** How much of the payload the outlines take. */
  readonly outlineBytes: number;
}

type Body = Pick<GopCues, 'frames' | 'packetFrames'>;

/** Writes `given`, or reads a body if there is none. `aroundOutlines` lets a reader count their bits. */
function codeBody(
  coder: BitCoder,
  { size, method, frameCount }: { size: Size; method: ContourMethod; frameCount: number },
  given?: Body,
  aroundOutlines = <Result>(code: () => Result): Result => code(),
): Body {
  const [reorder, shotStep, regionCount, labelStep] = [0, 1, 2, 3].map(() => new NumberModel());
  const outlinesChanged = new BitModel();
  const values = new ValueSyntax(coder);
  const codeOutlines = method.start(coder, size);

  const packetFrames = Array.from({ length: frameCount }, (_, packet) => {
    const frame = packet + reorder.signed(coder, (given?.packetFrames[packet] ?? 0) - packet);
    return inRange(frame, 0, frameCount - 1, "a packet's frame");
  });

  const lastSeen = new Map<number, RegionCues>();
  function codeRegion(expected: number, region?: RegionCues): RegionCues {
    const step = labelStep.signed(coder, (region?.label ?? 0) - expected);
    const label = inRange(expected + step, 1, MAX_REGIONS, "a region's label");
    const last = lastSeen.get(label);
    const depth = values.depth(last?.depth, region?.depth);
    const isHeld =
      last && !outlinesChanged.code(coder, !region || !areSameOutlines(last.outlines, region.outlines));
    const outlines = isHeld
      ? last.outlines
      : aroundOutlines(() => codeOutlines(last?.outlines ?? [], region?.outlines));
    lastSeen.set(label, { label, depth, outlines });
    return { label, depth, outlines };
  }

  const frames: FrameCues[] = [];
  for (let index = 0; index < frameCount; index++) {
    const frame = given?.frames[index];
    const before = frames.at(-1);
    const onward = Math.min((before?.framesIntoShot ?? -1) + 1, LONG_INTO_SHOT);
    const framesIntoShot = inRange(
      onward + shotStep.signed(coder, (frame?.framesIntoShot ?? 0) - onward),
      0,
      LONG_INTO_SHOT,
      "a frame's place in its shot",
    );
    const stereo = values.values(stereoParams, before?.stereo, frame?.stereo);
    const background = values.depth(before?.background, frame?.background);
    const countBefore = before?.regions.length ?? 0;
    const count = inRange(
      countBefore + regionCount.signed(coder, (frame?.regions.length ?? 0) - countBefore),
      0,
      MAX_REGIONS,
      'the number of regions',
    );
    const regions: RegionCues[] = [];
    for (let at = 0; at < count; at++)
      regions.push(codeRegion(before?.regions[at]?.label ?? at + 1, frame?.regions[at]));
    frames.push({ framesIntoShot, stereo, background, regions });
  }
  return { frames, packetFrames };
}

export function encodeGopCues(gop: GopCues): Uint8Array {
  const { size, method, firstFrame, frames } = gop;
  const encoder = new RangeEncoder();
  codeBody(encoder, { size, method, frameCount: frames.length }, gop);
  const header = [
    CUE_VERSION,
    method.id,
    ...[firstFrame, frames.length, size.width, size.height].flatMap(varint),
  ];
  return withChecksum(concatBytes([header, encoder.finish()]));
}

/** Every version ends in the same checksum, so that damage is never mistaken for a newer version. */
export function decodeGopCues(payload: Uint8Array): DecodedGop {
  const reader = new ByteReader(verifyChecksum(payload));
  const version = reader.byte();
  if (version !== CUE_VERSION) throw new NewerVersionError('This cue stream', `cue version ${version}`);
  const method = contourMethodWithId(reader.byte(), 'This cue stream');
  const firstFrame = reader.varint();
  const frameCount = inRange(reader.varint(), 1, MAX_GOP_FRAMES, 'the number of frames');
  const size = { width: reader.varint(), height: reader.varint() };
  if (!isUsableSize(size.width, size.height))
    throw new DamagedError(`the picture claims to be ${describeSize(size)}`);

  const decoder = new RangeDecoder(reader.rest());
  let outlineBits = 0;
  const body = codeBody(decoder, { size, method, frameCount }, undefined, (code) => {
    const before = decoder.bitsRead;
    const outlines = code();
    outlineBits += decoder.bitsRead - before;
    return outlines;
  });
  return { size, method, firstFrame, ...body, outlineBytes: Math.round(outlineBits / 8) };
}
