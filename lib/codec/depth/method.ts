import type { DepthFormat, DepthMap } from './map';

/** How coarsely to code. Each is a squared error a pixel that is roughly aimed at, and a search corrects the aim. */
interface Coarseness {
  /** For edges and regions, which take long to find. The search stops changing it first. */
  readonly structure: number;
  readonly detail: number;
}

export interface Attempt {
  readonly bytes: Uint8Array;
  /** Each frame's mean squared error, as it will decode. */
  readonly errors: readonly number[];
}

export type Trial = (coarseness: Coarseness) => Attempt | Promise<Attempt>;

/** Codes a group of frames, which depends on no other. */
export interface DepthMethod {
  /** Its name on the command line. */
  readonly name: string;
  /** Its number in stored data. Never reused. */
  readonly id: number;
  /** The least coarseness worth trying. If it is 0, that is lossless. */
  readonly finest: number;
  /** It gains nothing from other frames, so each is a group of its own. */
  readonly isIntra?: boolean;
  prepare(maps: readonly DepthMap[], format: DepthFormat): Trial;
  decode(bytes: Uint8Array, count: number, format: DepthFormat): Iterable<DepthMap> | AsyncIterable<DepthMap>;
}

/** `make`, remembering its last answer. */
export function rememberingLast<Result>(make: (key: number) => Result): (key: number) => Result {
  let last: { key: number; result: Result } | undefined;
  return (key) => (last = last?.key === key ? last : { key, result: make(key) }).result;
}
