import { areSameOutlines } from '../../contour/outline';
import { stereoParams, type Depth } from '../../depth/scene';
import { DamagedError, NewerVersionError } from '../../errors';
import type { Box, Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';
import { MAX_GOP_FRAMES, MAX_REGIONS } from '../../limits';
import { ByteReader, concatBytes, section, varint, verifyChecksum, withChecksum } from '../bytes';
import { cueMethods } from '../contours';
import { noPicture, type ContourMethod, type Outlines, type RunCoder } from '../contours/method';
import { BitModel, inRange, NumberModel } from '../entropy/models';
import { RangeDecoder, RangeEncoder, type BitCoder } from '../entropy/range-coder';
import { LONG_INTO_SHOT, type FrameCues, type RegionCues } from './frame-cues';
import { LayerReader } from './map-layers';
import { PictureCheck, type LumaSource } from './picture-check';
import { PixelReader } from './pixel-track';
import { ValueSyntax } from './value-syntax';

// The syntax is set out in docs/formats.md.
// The versions differ only in how maps are coded. A GOP with none is written as the first, which every release plays.
const PLAIN_VERSION = 1;
const LAYERED_VERSION = 2;

/** What a `MapWriter` makes: soft layers, or else edges and surfaces. */
export interface CodedMaps {
  readonly isLayered: boolean;
  readonly bytes: Uint8Array;
}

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
  readonly maps?: CodedMaps;
}

/** Outlines take far longer to decode than all else, so they are decoded as frames are asked for. */
export interface DecodedGop extends Omit<GopCues, 'frames'> {
  readonly version: number;
  readonly plans: readonly FramePlan[];
  /** How much of the payload the outlines take. */
  readonly outlineBytes: number;
  /** Calls must not overlap, and a frame's map is valid until the next. */
  frameAt(index: number): Promise<FrameCues>;
}

/** A frame's cues but for its outlines. */
interface FramePlan extends Omit<FrameCues, 'regions'> {
  readonly regions: readonly RegionPlan[];
}

interface RegionPlan extends Omit<RegionCues, 'outlines'> {
  /** Its outlines are those that it last had. */
  readonly isHeld: boolean;
}

type Body = { plans: readonly FramePlan[]; packetFrames: readonly number[] };

function plansOf(frames: readonly FrameCues[]): FramePlan[] {
  const lastSeen = new Map<number, Outlines>();
  return frames.map((frame) => ({
    ...frame,
    regions: frame.regions.map(({ label, depth, outlines }) => {
      const last = lastSeen.get(label);
      lastSeen.set(label, outlines);
      return { label, depth, isHeld: last !== undefined && areSameOutlines(last, outlines) };
    }),
  }));
}

function codeActiveArea(coder: BitCoder, size: Size, given?: Box): Box | undefined {
  if (!new BitModel().code(coder, given !== undefined)) return undefined;
  const numbers = new NumberModel();
  const code = (name: keyof Box, least: number, most: number): number =>
    inRange(numbers.unsigned(coder, given?.[name] ?? 0), least, most, `the active area's ${name}`);
  const left = code('left', 0, size.width - 1);
  const top = code('top', 0, size.height - 1);
  return {
    left,
    top,
    width: code('width', 1, size.width - left),
    height: code('height', 1, size.height - top),
  };
}

/** Writes `given`, or reads if there is none. */
function codePlans(coder: BitCoder, size: Size, frameCount: number, given?: Body): Body {
  const [reorder, shotStep, regionCount, labelStep] = [0, 1, 2, 3].map(() => new NumberModel());
  const outlinesChanged = new BitModel();
  const values = new ValueSyntax(coder);

  const packetFrames = Array.from({ length: frameCount }, (_, packet) => {
    const frame = packet + reorder.signed(coder, (given?.packetFrames[packet] ?? 0) - packet);
    return inRange(frame, 0, frameCount - 1, "a packet's frame");
  });

  const active = codeActiveArea(coder, size, given?.plans[0].active);
  const lastDepths = new Map<number, Depth>();
  function codeRegion(expected: number, region?: RegionPlan): RegionPlan {
    const label = inRange(
      expected + labelStep.signed(coder, (region?.label ?? 0) - expected),
      1,
      MAX_REGIONS,
      "a region's label",
    );
    const last = lastDepths.get(label);
    const depth = values.depth(last, region?.depth);
    lastDepths.set(label, depth);
    return { label, depth, isHeld: last !== undefined && !outlinesChanged.code(coder, !region?.isHeld) };
  }

  const plans: FramePlan[] = [];
  for (let index = 0; index < frameCount; index++) {
    const plan = given?.plans[index];
    const before = plans.at(-1);
    const onward = Math.min((before?.framesIntoShot ?? -1) + 1, LONG_INTO_SHOT);
    const framesIntoShot = inRange(
      onward + shotStep.signed(coder, (plan?.framesIntoShot ?? 0) - onward),
      0,
      LONG_INTO_SHOT,
      "a frame's place in its shot",
    );
    const stereo = values.values(stereoParams, before?.stereo, plan?.stereo);
    const background = values.depth(before?.background, plan?.background);
    const countBefore = before?.regions.length ?? 0;
    const count = inRange(
      countBefore + regionCount.signed(coder, (plan?.regions.length ?? 0) - countBefore),
      0,
      MAX_REGIONS,
      'the number of regions',
    );
    const regions = Array.from({ length: count }, (_, at) =>
      codeRegion(before?.regions[at]?.label ?? at + 1, plan?.regions[at]),
    );
    plans.push({ framesIntoShot, stereo, background, regions, ...(active && { active }) });
  }
  return { plans, packetFrames };
}

/** Each label's changing outlines are one run. The runs take turns, frame by frame and from back to front. */
async function* codeOutlines(
  coder: BitCoder,
  { method, size }: Pick<GopCues, 'method' | 'size'>,
  plans: readonly FramePlan[],
  lumaAt: LumaSource,
  given?: readonly FrameCues[],
): AsyncGenerator<FrameCues & { isCutShort: boolean }, void> {
  let luma: Luma | undefined;
  const codeRun: RunCoder = method.start(coder, size, () => luma ?? noPicture());
  const check = new PictureCheck(coder);
  const runs = new Map<number, Iterator<Outlines, void>>();
  const latest = new Map<number, Outlines>();
  function startRun(label: number): Iterator<Outlines, void> {
    const changes = plans.flatMap(({ regions }, frame) =>
      regions.flatMap((region, at) => (region.label === label && !region.isHeld ? { frame, at } : [])),
    );
    return codeRun(
      changes.length,
      given && changes.map(({ frame, at }) => given[frame].regions[at].outlines),
    );
  }
  let isCutShort = false;
  for (const [frame, plan] of plans.entries()) {
    if (method.readsPicture && !isCutShort && plan.regions.some(({ isHeld }) => !isHeld)) {
      const found = await lumaAt(frame);
      // A copy that stops in mid-GOP may keep a picture but not those shown just before it. It gets the last outlines.
      isCutShort = !found;
      if (found) check.code((luma = { ...found, ...size }));
    }
    if (isCutShort && (given || !luma)) throw new DamagedError('a picture that they depend on is missing');
    const regions = plan.regions.map(({ label, depth, isHeld }) => {
      const run = runs.get(label) ?? startRun(label);
      runs.set(label, run);
      if (!isHeld && !isCutShort) latest.set(label, run.next().value ?? []);
      return { label, depth, outlines: latest.get(label) ?? [] };
    });
    yield { ...plan, regions, isCutShort };
  }
}

export async function encodeGopCues(gop: GopCues, lumaAt: LumaSource = noPicture): Promise<Uint8Array> {
  const { size, method, firstFrame, frames } = gop;
  const encoder = new RangeEncoder();
  const { plans } = codePlans(encoder, size, frames.length, {
    plans: plansOf(frames),
    packetFrames: gop.packetFrames,
  });
  const coding = codeOutlines(encoder, gop, plans, lumaAt, frames);
  while (!(await coding.next()).done);
  const header = [
    gop.maps?.isLayered ? LAYERED_VERSION : PLAIN_VERSION,
    method.id,
    ...[firstFrame, frames.length, size.width, size.height].flatMap(varint),
  ];
  return withChecksum(concatBytes([header, section(gop.maps?.bytes ?? new Uint8Array(0)), encoder.finish()]));
}

/** Given which frame each of a GOP's packets holds, finds the frames' pictures. */
export type PictureFinder = (packetFrames: readonly number[]) => LumaSource;

/** Every version ends in the same checksum, so that damage is never mistaken for a newer version. */
export function decodeGopCues(payload: Uint8Array, picturesOf: PictureFinder = () => noPicture): DecodedGop {
  const reader = new ByteReader(verifyChecksum(payload));
  const version = reader.byte();
  if (version !== PLAIN_VERSION && version !== LAYERED_VERSION)
    throw new NewerVersionError('This cue stream', `cue version ${version}`);
  const method = cueMethods.withId(reader.byte(), 'This cue stream');
  const firstFrame = reader.varint();
  const frameCount = inRange(reader.varint(), 1, MAX_GOP_FRAMES, 'the number of frames');
  const size = reader.size('the picture claims to be');

  const maps = { isLayered: version === LAYERED_VERSION, bytes: reader.section() };
  const rest = reader.rest();
  const decoder = new RangeDecoder(rest);
  const { plans, packetFrames } = codePlans(decoder, size, frameCount);
  const outlineBytes = Math.max(0, rest.length - Math.ceil(decoder.bitsRead / 8));
  const coming = codeOutlines(decoder, { method, size }, plans, picturesOf(packetFrames));
  const frames: (FrameCues & { isCutShort: boolean })[] = [];
  const mapReader = maps.isLayered
    ? new LayerReader(maps.bytes, size, frameCount)
    : new PixelReader(maps.bytes, size);
  let failure: unknown;
  async function frameAt(index: number): Promise<FrameCues> {
    while (frames.length <= index) {
      const { value } = await coming.next().catch((error: unknown) => ({ value: void (failure = error) }));
      if (!value) throw failure;
      frames.push(value);
    }
    if (mapReader instanceof LayerReader) return { ...frames[index], layers: mapReader.layersAt(index) };
    return {
      ...frames[index],
      pixels: mapReader.pixelsOf(frames.slice(0, index + 1).filter(({ isCutShort }) => !isCutShort)),
    };
  }
  return { version, size, method, firstFrame, packetFrames, plans, outlineBytes, maps, frameAt };
}
