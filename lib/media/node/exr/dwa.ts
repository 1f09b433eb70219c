// DWAA and DWAB. Rules in each block sort its channels by name: colours are lossy, alpha is run-length coded, and
// all others, depth among them, are deflated.
import { DamagedError } from '../../../errors';
import {
  bytesPerPixel,
  damagedBlock,
  inflated,
  planeAt,
  sampleOf,
  withPredictionUndone,
  withRunsExpanded,
  type Block,
  type Decompressor,
} from './block';
import { cellCount, Coefficients } from './dwa-colours';
import { Cursor, sampleBytes, type Channel } from './header';
import { decodeHuffman } from './huffman';
import { layerOf as layerOfName } from './layers';

const VERSION = 2;
const DEFLATED = 0;
const LOSSY = 1;
const RUN_LENGTH = 2;
const AC_BY_HUFFMAN = 0;
/** Runs of one byte double its length. */
const MOST_RUN_GROWTH = 2;

interface Rule {
  readonly suffix: string;
  readonly ignoresCase: boolean;
  readonly type: number;
  readonly scheme: number;
  /** 0, 1 or 2 for red, green or blue, and otherwise -1. */
  readonly colour: number;
}

function readRules(cursor: Cursor): Rule[] {
  const list = cursor.take(cursor.take(2).readUInt16LE() - 2);
  const rules: Rule[] = [];
  for (const reader = new Cursor(list); reader.at < list.length;) {
    const suffix = reader.text();
    const [flags, type] = reader.take(2);
    rules.push({
      suffix,
      type,
      ignoresCase: (flags & 1) > 0,
      scheme: (flags >> 2) & 3,
      colour: (flags >> 4) - 1,
    });
  }
  return rules;
}

const layerOf = ({ name }: Channel): string => layerOfName(name);

function ruleFor({ name, type }: Channel, rules: readonly Rule[]): Rule | undefined {
  const suffix = name.slice(name.lastIndexOf('.') + 1);
  return rules.findLast(
    (rule) => rule.type === type && rule.suffix === (rule.ignoresCase ? suffix.toLowerCase() : suffix),
  );
}

/** The lossy channels in the groups and the order of their coding: each layer's three colours, and then the rest singly. */
function lossyGroups(channels: readonly Channel[], rules: readonly (Rule | undefined)[]): number[][] {
  const lossy = [...channels.keys()].filter((index) => rules[index]?.scheme === LOSSY);
  const triples = [...new Set(channels.map(layerOf))]
    .map((layer) =>
      [0, 1, 2].flatMap(
        (colour) =>
          lossy.findLast((index) => rules[index]?.colour === colour && layerOf(channels[index]) === layer) ??
          [],
      ),
    )
    .filter((group) => group.length === 3);
  const grouped = new Set(triples.flat());
  return [...triples, ...lossy.filter((index) => !grouped.has(index)).map((index) => [index])];
}

/** Before version 3.3, OpenEXR coded the layers' colours in the order of the layers' names. A file does not say which wrote it. */
export function mayMixLayers(channels: readonly Channel[]): boolean {
  const coloured = new Set(channels.filter(({ name }) => /(^|\.)R$/.test(name)).map(layerOf));
  const layers = [...new Set(channels.map(layerOf))].filter((layer) => coloured.has(layer));
  return layers.some((layer, at) => at > 0 && layer < layers[at - 1]);
}

/** Each byte of a sample has a plane of its own. */
function planeOfBytePlanes(
  bytes: Buffer,
  start: number,
  { width, height }: Block,
  channel: Channel,
): Float32Array {
  const count = width * height;
  return Float32Array.from({ length: count }, (_, pixel) => {
    let bits = 0;
    for (let byte = 0; byte < sampleBytes(channel); byte++)
      bits |= bytes[start + byte * count + pixel] << (8 * byte);
    return sampleOf(bits, channel.type);
  });
}

function wordsIn(bytes: Buffer): Uint16Array {
  return new Uint16Array(new Uint8Array(bytes).buffer);
}

export const decompressDwa: Decompressor = (data, block, wanted) => {
  const { width, height, channels } = block;
  const cursor = new Cursor(data);
  const [version, , deflatedLength, acLength, dcLength, runsLength, , , acCount, , acCoding] = Array.from(
    { length: 11 },
    () => cursor.long(),
  );
  if (version !== VERSION)
    throw new DamagedError(`it has version ${version} of DWA, and only ${VERSION} is known`);
  const given = readRules(cursor);
  const rules = channels.map((channel) => ruleFor(channel, given));
  const [deflated, ac, dc, runs] = [deflatedLength, acLength, dcLength, runsLength].map((length) =>
    cursor.take(length),
  );
  const schemeOf = (index: number): number => rules[index]?.scheme ?? DEFLATED;
  /** The bytes that a scheme's channels take, of those before `end`. */
  const bytesOf = (scheme: number, end = channels.length): number =>
    width * height * bytesPerPixel(channels.filter((_, index) => index < end && schemeOf(index) === scheme));
  const planes = new Map<number, Float32Array>();

  for (const index of wanted) {
    const channel = channels[index];
    const scheme = schemeOf(index);
    const start = bytesOf(scheme, index);
    const length = bytesOf(scheme);
    if (scheme === DEFLATED)
      planes.set(
        index,
        planeAt(inflated(deflated, length), start, width * sampleBytes(channel), block, channel),
      );
    if (scheme === RUN_LENGTH) {
      const bytes = withRunsExpanded(inflated(runs, MOST_RUN_GROWTH * length, true), length);
      planes.set(index, planeOfBytePlanes(bytes, start, block, channel));
    }
  }

  if (wanted.some((index) => schemeOf(index) === LOSSY)) {
    const groups = lossyGroups(channels, rules);
    const cells = groups.flat().length * cellCount(block);
    if (acCount > 63 * cells) throw damagedBlock();
    const coefficients = new Coefficients(
      withPredictionUndone(inflated(dc, 2 * cells)),
      acCoding === AC_BY_HUFFMAN ? decodeHuffman(ac, acCount) : wordsIn(inflated(ac, 2 * acCount)),
      block,
    );
    for (const group of groups) {
      const isPerceptual = group.length === 1 && channels[group[0]].isPerceptual;
      if (!group.some((index) => wanted.includes(index))) coefficients.skip(group.length);
      else coefficients.read(group.length, isPerceptual).forEach((plane, at) => planes.set(group[at], plane));
    }
  }

  return wanted.map((index) => {
    const plane = planes.get(index);
    if (!plane) throw damagedBlock();
    return plane;
  });
};
