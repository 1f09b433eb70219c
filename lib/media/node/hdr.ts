// High dynamic range that is passed through as it came. Synthesis only moves and mixes pixels, so it needs no more than their codes.
import {
  AV_FRAME_DATA_CONTENT_LIGHT_LEVEL,
  AV_FRAME_DATA_MASTERING_DISPLAY_METADATA,
  AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
  AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
  AVCOL_PRI_BT2020,
  AVCOL_PRI_UNSPECIFIED,
  AVCOL_SPC_BT2020_NCL,
  AVCOL_SPC_RGB,
  AVCOL_SPC_UNSPECIFIED,
  AVCOL_TRC_SMPTE2084,
} from 'node-av/constants';
import type { CodecParameters, Frame, Stream } from 'node-av/lib';
import { check } from './av';

export interface HdrTags extends Pick<Frame, 'colorTrc' | 'colorPrimaries' | 'colorSpace'> {
  /** FFmpeg's `AVMasteringDisplayMetadata`: ten fractions, and whether it has the primaries and the luminances. */
  readonly mastering?: Buffer;
  /** FFmpeg's `AVContentLightMetadata`: MaxCLL and MaxFALL. */
  readonly lightLevel?: Buffer;
}

const MASTERING_BYTES = 88;
const LIGHT_LEVEL_BYTES = 8;

/** Of a stream whose first frame is PQ or HLG. */
export function hdrTagsOf({ codecpar }: Stream, first: Frame): HdrTags {
  const { colorTrc, colorPrimaries, colorSpace } = first;
  const copyOf = (length: number, ...records: (Buffer | null)[]): Buffer | undefined => {
    const record = records.find((each) => each && each.length >= length);
    return record ? Buffer.from(record) : undefined;
  };
  return {
    colorTrc,
    colorPrimaries: colorPrimaries === AVCOL_PRI_UNSPECIFIED ? AVCOL_PRI_BT2020 : colorPrimaries,
    colorSpace:
      colorSpace === AVCOL_SPC_UNSPECIFIED || colorSpace === AVCOL_SPC_RGB
        ? AVCOL_SPC_BT2020_NCL
        : colorSpace,
    mastering: copyOf(
      MASTERING_BYTES,
      first.getSideData(AV_FRAME_DATA_MASTERING_DISPLAY_METADATA),
      codecpar.getCodedSideData(AV_PKT_DATA_MASTERING_DISPLAY_METADATA),
    ),
    lightLevel: copyOf(
      LIGHT_LEVEL_BYTES,
      first.getSideData(AV_FRAME_DATA_CONTENT_LIGHT_LEVEL),
      codecpar.getCodedSideData(AV_PKT_DATA_CONTENT_LIGHT_LEVEL),
    ),
  };
}

/** The luma of reference white, from 0 to 1 (ITU-R BT.2408). Full white would be the brightest that a screen can go. */
export function referenceWhiteOf({ colorTrc }: HdrTags): number {
  return colorTrc === AVCOL_TRC_SMPTE2084 ? 0.58 : 0.75;
}

/** As x265 and SVT-AV1 take it: in so many steps to a unit of chromaticity, and to a cd/m². */
export function masteringText({ mastering }: HdrTags, chromaSteps = 1, lightSteps = 1): string | undefined {
  if (!mastering?.readInt32LE(80) || !mastering.readInt32LE(84)) return undefined;
  const valueAt = (index: number, steps: number): number => {
    const value = (steps * mastering.readInt32LE(8 * index)) / (mastering.readInt32LE(8 * index + 4) || 1);
    return Number(value.toFixed(steps > 1 ? 0 : 5));
  };
  const [red, green, blue, white] = [0, 2, 4, 6].map(
    (at) => `(${valueAt(at, chromaSteps)},${valueAt(at + 1, chromaSteps)})`,
  );
  return `G${green}B${blue}R${red}WP${white}L(${valueAt(9, lightSteps)},${valueAt(8, lightSteps)})`;
}

export function lightLevelText({ lightLevel }: HdrTags): string | undefined {
  return lightLevel && `${lightLevel.readUInt32LE(0)},${lightLevel.readUInt32LE(4)}`;
}

/** For the container, which is the only place that ProRes has for them. */
export function tagHdrTrack(codecpar: CodecParameters, { mastering, lightLevel }: HdrTags): void {
  if (mastering)
    check(
      codecpar.addCodedSideData(AV_PKT_DATA_MASTERING_DISPLAY_METADATA, mastering),
      'tag the track as HDR',
    );
  if (lightLevel)
    check(codecpar.addCodedSideData(AV_PKT_DATA_CONTENT_LIGHT_LEVEL, lightLevel), 'tag the track as HDR');
}
