import type { BlockKernels } from './block-kernels';
import { KERNELS_WASM } from './generated/kernels';
import type { MapKernels } from './map-kernels';

/** The SIMD routines in kernels/, which says what each does. Rows are passed as their `byteOffset`. */
export interface Kernels extends BlockKernels, MapKernels {
  takeRow(colours: number, depths: number, work: number, width: number, still: number, gain: number): void;
  drawRow(target: number, targetDepths: number, tear: number, isOpposite: boolean, filter: number): void;
  nextApart(a: number, b: number, x: number, end: number, least: number): number;
  nextUnseen(depths: number, x: number, end: number): number;
  liftMattes(
    colours: number,
    depths: number,
    mattes: number,
    width: number,
    y: number,
    tear: number,
    mostInner: number,
    mostOuter: number,
    fade: number,
  ): number;
  mirrorRow(colours: number, depths: number, filled: number, mark: number, width: number, tear: number): void;
  layMattes(
    mattes: number,
    length: number,
    order: number,
    colours: number,
    depths: number,
    filled: number,
    width: number,
    still: number,
    gain: number,
  ): void;
  shareOf(colour: number, near: number, far: number, expected: number): number;
  unmixed(colour: number, side: number, other: number, share: number): number;
  setYuvCoding(
    black: number,
    lumaGain: number,
    redOfCr: number,
    greenOfCb: number,
    greenOfCr: number,
    blueOfCb: number,
  ): void;
  yuvToRgbaRow(luma: number, blue: number, red: number, toFar: number, target: number, width: number): void;
  halveByteRows(rows: number, stride: number, target: number, count: number): void;
  rematrixRows(luma: number, stride: number, blue: number, red: number, width: number): void;
  unpackYuvRow(
    luma: number,
    blue: number,
    red: number,
    toFar: number,
    target: number,
    width: number,
    isDeep: boolean,
    isHalved: boolean,
  ): void;
  packLumaRow(words: number, target: number, width: number, isDeep: boolean): void;
  packChromaRow(
    upper: number,
    lower: number,
    blue: number,
    red: number,
    width: number,
    isDeep: boolean,
    isHalved: boolean,
  ): void;
  transformWords(source: number, target: number, count: number, transform: number): void;
  halveRows(
    upper: number,
    lower: number,
    target: number,
    width: number,
    isAlong: boolean,
    bits: number,
  ): void;
  mixRows(row: number, other: number, count: number, share: number): void;
  lumaOfWords(words: number, target: number, count: number): void;
  makeTemplate(
    template: number,
    colours: number,
    depths: number,
    width: number,
    height: number,
    left: number,
    top: number,
    right: number,
    bottom: number,
    spacing: number,
    farthest: number,
    nearest: number,
    reach: number,
  ): void;
  findTemplate(
    template: number,
    luma: number,
    width: number,
    height: number,
    firstX: number,
    firstY: number,
    secondX: number,
    secondY: number,
    reach: number,
  ): void;
  measureChange(template: number, luma: number, depths: number, width: number, height: number): void;
  isAnyOpen(quads: number, count: number, mostWeight: number): number;
  addSightings(
    quads: number,
    count: number,
    colours: number,
    depths: number,
    width: number,
    height: number,
    scale: number,
    moveX: number,
    moveY: number,
    nearer: number,
    brighter: number,
    mostWeight: number,
    weight: number,
    confidence: number,
  ): void;
  settleSightings(quads: number, count: number): void;
  setInpaintedView(
    colours: number,
    depths: number,
    width: number,
    height: number,
    tear: number,
    spacing: number,
    rays: number,
  ): void;
  inpaintRun(
    y: number,
    start: number,
    end: number,
    boundary: number,
    depth: number,
    nearest: number,
    isAtSide: boolean,
    toTexture: number,
  ): void;
  anaglyphRow(
    left: number,
    right: number,
    target: number,
    width: number,
    lights: number,
    codes: number,
    bits: number,
  ): void;
  addThumbnailRow(
    row: number,
    fineRow: number,
    coarseRow: number,
    width: number,
    fine: number,
    coarse: number,
    columns: number,
    cells: number,
    cellCount: number,
  ): void;
  addAlongTracks(tracks: number, frame: number, width: number, height: number, hasMotion: boolean): void;
  raiseToSteps(costs: number, values: number, count: number, step: number, slight: number): void;
  sweepCosts(costs: number, across: number, down: number, width: number, height: number): void;
  predictBit(
    mixer: number,
    question: number,
    selector: number,
    first: number,
    second: number,
    third: number,
  ): number;
  learnBit(mixer: number, bit: number): void;
  padPlane(plane: number, padded: number, columns: number, rows: number): void;
  setFlowLevel(
    source: number,
    target: number,
    members: number,
    columns: number,
    rows: number,
    work: number,
  ): void;
  matchLevel(
    flow: number,
    columns: number,
    rows: number,
    coarser: number,
    coarserColumns: number,
    coarserRows: number,
    guesses: number,
    guessCount: number,
  ): void;
  dotProducts(query: number, vectors: number, target: number, count: number, length: number): void;
  blurRows(plane: number, target: number, width: number, height: number, radius: number): void;
  blurColumns(
    plane: number,
    target: number,
    sums: number,
    width: number,
    height: number,
    radius: number,
  ): void;
  sumByteRows(rows: number, stride: number, count: number, sums: number, width: number): void;
  chamferDistance(labels: number, target: number, work: number, width: number, height: number): void;
  addSupport(
    flow: number,
    columns: number,
    rows: number,
    scale: number,
    from: number,
    to: number,
    labels: number,
    label: number,
    support: number,
    width: number,
    height: number,
  ): void;
  addCarriedField(
    flow: number,
    columns: number,
    rows: number,
    field: number,
    sums: number,
    weights: number,
    width: number,
    height: number,
  ): void;
  nearbyColourRatio(colour: number, centre: number, offsets: number, count: number, floor: number): number;
}

export const PAGE_BYTES = 65536;
/** Kernels work in whole vectors, and so reach a little past each end of a row. */
export const MARGIN_BYTES = 64;

let compiled: WebAssembly.Module | undefined;

export function instantiateKernels(memory: WebAssembly.Memory): Kernels {
  compiled ??= new WebAssembly.Module(
    Uint8Array.from(atob(KERNELS_WASM), (character) => character.charCodeAt(0)),
  );
  return new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
}

/** The kernels, with a memory of their own that holds a buffer of each of these lengths in bytes. */
export function openKernels(...lengths: number[]): { kernels: Kernels; buffers: Uint8Array<ArrayBuffer>[] } {
  let end = MARGIN_BYTES;
  const starts = lengths.map((length) => {
    const start = end;
    end += 16 * Math.ceil(length / 16) + MARGIN_BYTES;
    return start;
  });
  const memory = new WebAssembly.Memory({ initial: Math.ceil(end / PAGE_BYTES) });
  return {
    kernels: instantiateKernels(memory),
    buffers: lengths.map((length, at) => new Uint8Array(memory.buffer, starts[at], length)),
  };
}

const ROWS = 6;
let shared: (ReturnType<typeof openKernels> & { width: number }) | undefined;

/** Rows of at least `width` words, for work that is over before any other asks for them. */
export function kernelRows(width: number): ReturnType<typeof openKernels> {
  if (!shared || shared.width < width)
    shared = { ...openKernels(...Array<number>(ROWS).fill(4 * width + 16)), width };
  return shared;
}

export function wordsIn(
  { buffer, byteOffset }: Uint8Array<ArrayBuffer>,
  count: number,
): Int32Array<ArrayBuffer> {
  return new Int32Array(buffer, byteOffset, count);
}
