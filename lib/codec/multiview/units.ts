import { concatBytes } from '../bytes';
import { escapeBytes, splitNalUnits, unescapeBytes } from '../cues/nal';

/** H.265, Table 7-1. */
export const UNIT = { firstRandomAccess: 16, idrs: [19, 20], vps: 32, sps: 33, pps: 34, prefixSei: 39 };

export interface HevcUnit {
  readonly type: number;
  /** With its header, and escaped. */
  readonly bytes: Uint8Array;
}

export function hevcUnitsIn(annexB: Uint8Array): HevcUnit[] {
  return splitNalUnits(annexB, 'annexB').map(({ header, end }) => ({
    type: annexB[header] >> 1,
    bytes: annexB.subarray(header, end),
  }));
}

export const payloadOf = ({ bytes }: HevcUnit): Uint8Array => unescapeBytes(bytes.subarray(2));

/** Of the lowest temporal layer, which is the only one that is written. */
export function unitOf(type: number, layer: number, payload: Uint8Array): HevcUnit {
  return { type, bytes: concatBytes([[type << 1, (layer << 3) | 1], escapeBytes(payload)]) };
}

export function annexBOf(units: readonly HevcUnit[]): Uint8Array {
  return concatBytes(units.flatMap(({ bytes }) => [[0, 0, 0, 1], bytes]));
}
