// The canonical Huffman code of 16-bit words that PIZ and DWA share.
import { damagedBlock } from './block';
import { Cursor } from './header';

/** One more than the words, as the last symbol stands for a run. */
const SYMBOLS = 65537;
const LONGEST_CODE = 58;
/** In the table, lengths beyond the longest stand for runs of unused symbols. */
const SHORT_RUN = 59;
const LONG_RUN = 63;
const SHORTEST_LONG_RUN = 6;
/** Codes up to this long are looked up. Longer ones are rare, and go on a bit at a time. */
const LOOKUP_BITS = 14;

class BitReader {
  at = 0;

  constructor(
    private readonly data: Buffer,
    private readonly end = 8 * data.length,
  ) {}

  /** Up to 16 bits, without moving on. */
  peek(count: number): number {
    const { data, at } = this;
    const byte = at >>> 3;
    const window = (data[byte] << 16) | (data[byte + 1] << 8) | data[byte + 2];
    return (window >> (24 - count - (at & 7))) & ((1 << count) - 1);
  }

  skip(count: number): void {
    if ((this.at += count) > this.end) throw damagedBlock();
  }

  bits(count: number): number {
    const value = this.peek(count);
    this.skip(count);
    return value;
  }
}

/** For each length of code: its symbols, in the order of their codes, and the first of those codes. */
interface CodeTable {
  readonly symbols: readonly number[][];
  readonly firstCodes: readonly number[];
}

function readTable(reader: BitReader, least: number, most: number): CodeTable {
  const symbols = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  for (let symbol = least; symbol <= most;) {
    const length = reader.bits(6);
    if (length === LONG_RUN) symbol += reader.bits(8) + SHORTEST_LONG_RUN;
    else if (length >= SHORT_RUN) symbol += length - SHORT_RUN + 2;
    else symbols[length].push(symbol++);
  }
  // The longest codes count up from 0, and each shorter length goes on from where they end.
  const firstCodes = new Array<number>(LONGEST_CODE + 1).fill(0);
  for (let length = LONGEST_CODE; length > 1; length--)
    firstCodes[length - 1] = (firstCodes[length] + symbols[length].length) >> 1;
  return { symbols, firstCodes };
}

/** For any next bits, 64 times their symbol plus its code's length, or 0 if the code is longer. */
function lookupOf({ symbols, firstCodes }: CodeTable): Int32Array {
  const lookup = new Int32Array(1 << LOOKUP_BITS);
  for (let length = 1; length <= LOOKUP_BITS; length++) {
    const spare = LOOKUP_BITS - length;
    for (const [place, symbol] of symbols[length].entries()) {
      const code = firstCodes[length] + place;
      if (code >= 1 << length) throw damagedBlock();
      lookup.fill(64 * symbol + length, code << spare, (code + 1) << spare);
    }
  }
  return lookup;
}

function readLongCode(reader: BitReader, { symbols, firstCodes }: CodeTable): number {
  let code = reader.bits(LOOKUP_BITS);
  for (let length = LOOKUP_BITS + 1; length <= LONGEST_CODE; length++) {
    code = 2 * code + reader.bits(1);
    const place = code - firstCodes[length];
    if (place >= 0 && place < symbols[length].length) return symbols[length][place];
  }
  throw damagedBlock();
}

export function decodeHuffman(data: Buffer, count: number): Uint16Array {
  const words = new Uint16Array(count);
  if (count === 0) return words;
  const header = new Cursor(data);
  const least = header.int();
  const runSymbol = header.int();
  header.int();
  const bitCount = header.int();
  header.int();
  if (least < 0 || runSymbol >= SYMBOLS) throw damagedBlock();
  const tableReader = new BitReader(data.subarray(header.at));
  const table = readTable(tableReader, least, runSymbol);
  const lookup = lookupOf(table);
  header.take(Math.ceil(tableReader.at / 8));
  const reader = new BitReader(header.take(Math.ceil(bitCount / 8)), bitCount);
  for (let to = 0; to < count;) {
    const entry = lookup[reader.peek(LOOKUP_BITS)];
    reader.skip(entry & 63);
    const symbol = entry ? entry >> 6 : readLongCode(reader, table);
    if (symbol !== runSymbol) words[to++] = symbol;
    else {
      const end = to + reader.bits(8);
      if (to === 0 || end > count) throw damagedBlock();
      words.fill(words[to - 1], to, end);
      to = end;
    }
  }
  return words;
}
