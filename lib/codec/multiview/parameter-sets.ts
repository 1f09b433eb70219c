// The parameter sets of two-view MV-HEVC (H.265, annexes F and G), from those of one plain stream.
import { BitReader, bitsOf, bytesOf, fixed, golomb } from './bits';
import { payloadOf, UNIT, unitOf, type HevcUnit } from './units';

/** With its one extra header bit and the flag for inter-layer prediction, this id makes a slice's header just a byte longer. */
export const SECOND_PPS = 7;
const SECOND_SPS = 1;
const MULTIVIEW_MAIN = 6;
const PROFILE_BITS = 88;

/** What the second view's headers need of the first's sequence parameter set. */
export interface Sequence {
  readonly profile: string;
  readonly level: string;
  readonly width: number;
  readonly height: number;
  /** The flag, and its four offsets. */
  readonly window: string;
  readonly bitDepth: number;
  readonly orderBits: number;
  /** The picture buffer's size, reordering and latency. */
  readonly buffering: readonly number[];
  readonly hasTemporalVectors: boolean;
  /** From the size of coding blocks to the end. */
  readonly tools: string;
}

function expect(isSo: boolean, what: string): void {
  if (!isSo) throw new Error(`The HEVC encoder's stream cannot become a second view, as it has ${what}.`);
}

/** 7.3.2.2. */
export function readSequence(sps: HevcUnit): Sequence {
  const reader = new BitReader(bitsOf(payloadOf(sps)));
  expect(reader.take(8).startsWith('0000000'), 'temporal layers');
  const profile = reader.take(PROFILE_BITS);
  const level = reader.take(8);
  expect(reader.golomb() === 0 && reader.golomb() === 1, 'other sampling than 4:2:0');
  const width = reader.golomb();
  const height = reader.golomb();
  const window = reader.flag() ? `1${reader.golombs(4)}` : '0';
  const bitDepth = 8 + reader.golomb();
  reader.golomb();
  const orderBits = 4 + reader.golomb();
  expect(orderBits % 8 === 0, 'picture order counts that are not whole bytes');
  reader.flag();
  const buffering = [reader.golomb(), reader.golomb(), reader.golomb()];
  const tools = reader.rest();
  reader.golombs(6);
  expect(!reader.flag(), 'scaling lists');
  reader.take(2);
  expect(
    !reader.flag() && reader.golomb() === 0 && !reader.flag(),
    'PCM, or reference sets that are shared or long-term',
  );
  const hasTemporalVectors = reader.flag();
  return { profile, level, width, height, window, bitDepth, orderBits, buffering, hasTemporalVectors, tools };
}

/** G.11.1.1: progressive frames of 4:2:0, in the base's tier. */
function multiviewProfile({ profile, level, bitDepth }: Sequence): string {
  const constraints = `101111${Number(bitDepth === 8)}11`.padEnd(48, '0');
  return (
    profile.slice(0, 3) +
    fixed(MULTIVIEW_MAIN, 5) +
    `${'0'.repeat(MULTIVIEW_MAIN)}1`.padEnd(32, '0') +
    constraints +
    level
  );
}

/** F.7.3.2.1. The second view is declared to depend on the first, as decoders expect, but none of its slices does. */
function videoParameters(sequence: Sequence): HevcUnit {
  const { profile, level, width, height, window, bitDepth, buffering } = sequence;
  const [pictures, reordered, latency] = buffering.map(golomb);
  const base = [
    '0000' + '11' + fixed(1, 6) + '000' + '1' + fixed(0xffff, 16), // Its id, a base layer inside, two layers, one temporal layer.
    profile + level,
    `0${pictures}${reordered}${latency}`,
    fixed(1, 6) + golomb(1) + '11', // The highest layer, and a second layer set that has both.
    '01', // No timing, and an extension.
  ].join('');
  const extension = [
    level,
    '0' + '01'.padEnd(16, '0') + fixed(2, 3), // Multiview is the one scalability, with ids of three bits.
    '1' + fixed(1, 6) + fixed(1, 3), // Layer 1 is view 1.
    fixed(3, 4) + fixed(0, 3) + fixed(1, 3), // The views' ids.
    '1' + '00', // Layer 1 may refer to layer 0, in all temporal layers.
    '0', // Each slice says whether it does.
    golomb(2) + '1' + multiviewProfile(sequence),
    golomb(0) + '00' + fixed(1, 2) + fixed(2, 2), // Both layers are put out, each with its profile.
    golomb(0) +
      fixed(width, 16) +
      fixed(height, 16) +
      '1' +
      fixed(1, 2) +
      fixed(bitDepth - 8, 4).repeat(2) +
      window,
    '1' + '0', // At most one reference layer, and no promise on order counts.
    `0${pictures}${pictures}${reordered}${latency}`,
    golomb(0) + '1' + fixed(2, 2), // The kind of dependency: samples and motion.
    golomb(0) + '0', // No further extension, and no VUI.
  ].join('');
  const aligned = base.padEnd(8 * Math.ceil(base.length / 8), '1');
  return unitOf(UNIT.vps, 0, bytesOf(`${aligned}${extension}01`));
}

/** F.7.3.2.2.1, in the short form that takes its profile, size and buffering from the VPS. */
function secondSequence({ orderBits, tools }: Sequence): HevcUnit {
  return unitOf(UNIT.sps, 1, bytesOf(`0000111${golomb(SECOND_SPS)}0${golomb(orderBits - 4)}${tools}`));
}

/** 7.3.2.3.1, with new ids and one extra bit in each slice's header. */
function secondPicture(pps: HevcUnit): HevcUnit {
  const reader = new BitReader(bitsOf(payloadOf(pps)));
  expect(reader.take(7) === '1100000', 'dependent slices, output flags or extra header bits');
  return unitOf(
    UNIT.pps,
    1,
    bytesOf(`${golomb(SECOND_PPS)}${golomb(SECOND_SPS)}00${fixed(1, 3)}${reader.rest()}`),
  );
}

/** G.14.2.3, three-dimensional reference displays: view 0 is the left eye, and view 1 the right. */
function eyesMessage(): HevcUnit {
  const REFERENCE_DISPLAYS = 176;
  const body = bytesOf(`${golomb(31)}0${golomb(0)}${golomb(0)}${golomb(1)}${fixed(0, 7)}001`);
  return unitOf(UNIT.prefixSei, 0, Uint8Array.of(REFERENCE_DISPLAYS, body.length, ...body, 0x80));
}

/** `plain` are those of each eye's stream, which are the same. */
export function multiviewParameters(plain: readonly HevcUnit[]): { sequence: Sequence; units: HevcUnit[] } {
  const [sps, pps] = [UNIT.sps, UNIT.pps].map((type) => plain.find((unit) => unit.type === type));
  if (!sps || !pps) throw new Error('The HEVC encoder gave no parameter sets.');
  const sequence = readSequence(sps);
  const messages = plain.filter(({ type }) => type === UNIT.prefixSei);
  return {
    sequence,
    units: [
      videoParameters(sequence),
      sps,
      pps,
      eyesMessage(),
      ...messages,
      secondSequence(sequence),
      secondPicture(pps),
    ],
  };
}
