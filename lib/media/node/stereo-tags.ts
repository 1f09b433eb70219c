import {
  AV_DISPOSITION_MULTILAYER,
  AV_FRAME_DATA_STEREO3D,
  AV_PKT_DATA_SPHERICAL,
  AV_PKT_DATA_STEREO3D,
  AV_SPHERICAL_EQUIRECTANGULAR_TILE,
  AV_SPHERICAL_RECTILINEAR,
} from 'node-av/constants';
import { Dictionary, type FormatContext, type Frame, type Stream } from 'node-av/lib';
import { concatBytes } from '../../codec/bytes';
import { escapeBytes, isSlice, SEI, splitNalUnits } from '../../codec/cues/nal';
import type { Packing, Projection } from '../../stereo/layout';
import type { CodecName } from '../../codec/video-names';
import { check } from './av';

interface Tags {
  /** `frame_packing_arrangement_type`. HEVC has only those from 3. */
  readonly arrangement?: number;
  /** FFmpeg's `AVStereo3DType`, for the arrangements that an `st3d` box can name. */
  readonly stereo3d?: number;
  readonly matroska: string;
}

const TAGS: Readonly<Record<Packing, Tags>> = {
  beside: { arrangement: 3, stereo3d: 1, matroska: 'left_right' },
  crossed: { arrangement: 3, matroska: 'right_left' },
  above: { arrangement: 4, stereo3d: 2, matroska: 'top_bottom' },
  rows: { arrangement: 2, matroska: 'row_interleaved_lr' },
  anaglyph: { matroska: 'anaglyph_cyan_red' },
};

const FRAME_PACKING = 45;
const HEVC_PREFIX_SEI = [39 << 1, 1];
const UNOFFICIAL = -1;

/** H.264 D.1.26 and HEVC D.2.16, lasting until the next message. */
function framePackingMessage(arrangement: number, isCrossed: boolean, isHevc: boolean): number[] {
  const field = (value: number, length: number): string => value.toString(2).padStart(length, '0');
  const bits = [
    '10', // Its id is 0, and it cancels nothing.
    field(arrangement, 7),
    '0',
    field(isCrossed ? 2 : 1, 6),
    field(0, 6 + 16 + 8), // Nothing is flipped or moved on the grid.
    isHevc ? '10' : '01001',
  ].join('');
  const bytes = (bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
  return [FRAME_PACKING, bytes.length, ...bytes, 0x80];
}

/** A keyframe's Annex B packet, with a frame-packing message before its first slice if its codec has one that fits. */
export function withFramePacking(packet: Uint8Array, codec: CodecName, packing: Packing): Uint8Array {
  const { arrangement = 0 } = TAGS[packing];
  const isHevc = codec === 'hevc';
  if (isHevc ? arrangement < 3 : codec !== 'h264' || arrangement === 0) return packet;
  const slice = splitNalUnits(packet, 'annexB').find((unit) =>
    isHevc ? packet[unit.header] >> 1 < 32 : isSlice(unit),
  );
  return concatBytes([
    packet.subarray(0, slice?.start),
    [0, 0, 0, 1, ...(isHevc ? HEVC_PREFIX_SEI : [SEI])],
    escapeBytes(Uint8Array.from(framePackingMessage(arrangement, packing === 'crossed', isHevc))),
    packet.subarray(slice?.start ?? packet.length),
  ]);
}

/** By its container, or by a message on its first frame. A record's type is 0 for a flat picture. */
export function isTaggedStereo({ codecpar, metadata }: Stream, first: Frame): boolean {
  const records = [
    codecpar.getCodedSideData(AV_PKT_DATA_STEREO3D),
    first.getSideData(AV_FRAME_DATA_STEREO3D),
  ];
  return (
    records.some((record) => record && record.readInt32LE() !== 0) ||
    (metadata?.get('stereo_mode') ?? 'mono') !== 'mono'
  );
}

/** Matroska's StereoMode, or MP4's `st3d`. QuickTime has neither. */
export function tagTrack(muxer: FormatContext, track: Stream, container: string, packing: Packing): void {
  const { stereo3d, matroska } = TAGS[packing];
  if (container === 'matroska') track.metadata = Dictionary.fromObject({ stereo_mode: matroska });
  if (container !== 'mp4' || stereo3d === undefined) return;
  // AVStereo3D: its type, four fields that stay 0, and two fractions of 0.
  const record = Int32Array.of(stereo3d, 0, 0, 0, 0, 0, 1, 0, 1);
  check(
    track.codecpar.addCodedSideData(AV_PKT_DATA_STEREO3D, Buffer.from(record.buffer)),
    'tag the track as stereo',
  );
  muxer.strictStdCompliance = UNOFFICIAL;
}

/** What Apple's players are told of the pair of cameras that there never was. The convergence is in the pictures, so they shift nothing. */
export const SPATIAL_CAMERA = { baselineMicrometres: 65_000, degreesAcross: 60 };
const UNSPECIFIED_PACKING = 8;
const LEFT_EYE_LEADS = 1;
/** Apple's players ask for `dadj`, which FFmpeg leaves out if it is 0. This fraction is written as 0. */
const NO_SHIFT = [1, 1_000_000];
/** A quarter of the sphere's width, as a fraction of 32 bits. */
const QUARTER = 0x3fffffff;

/** For half a sphere, MP4's `sv3d` or Matroska's Projection. For layers, QuickTime's `lhvC`, `vexu` and `hfov`. */
export function tagProjection(muxer: FormatContext, track: Stream, projection: Projection): void {
  const add = (kind: typeof AV_PKT_DATA_SPHERICAL, ...fields: number[]): void =>
    check(
      track.codecpar.addCodedSideData(kind, Buffer.from(Int32Array.from(fields).buffer)),
      'tag the projection',
    );
  muxer.strictStdCompliance = UNOFFICIAL;
  // AVSphericalMapping: its kind, three angles, the left, top, right and bottom that are cut off, and padding.
  if (projection === 'half sphere')
    return add(AV_PKT_DATA_SPHERICAL, AV_SPHERICAL_EQUIRECTANGULAR_TILE, 0, 0, 0, QUARTER, 0, QUARTER, 0, 0);
  const { baselineMicrometres, degreesAcross } = SPATIAL_CAMERA;
  add(AV_PKT_DATA_SPHERICAL, AV_SPHERICAL_RECTILINEAR, 0, 0, 0, 0, 0, 0, 0, 0);
  // AVStereo3D: its type, flags, views and first eye, the baseline, and the disparity and field of view as fractions.
  add(
    AV_PKT_DATA_STEREO3D,
    UNSPECIFIED_PACKING,
    0,
    0,
    LEFT_EYE_LEADS,
    baselineMicrometres,
    ...NO_SHIFT,
    degreesAcross,
    1,
  );
  track.disposition = AV_DISPOSITION_MULTILAYER;
}
