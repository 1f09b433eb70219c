import {
  FF_ENCODER_FFV1,
  FF_ENCODER_LIBSVTAV1,
  FF_ENCODER_LIBX264,
  FF_ENCODER_LIBX265,
  FF_ENCODER_PRORES_KS,
  type FFEncoderCodec,
} from 'node-av/constants';
import type { CodecName } from '../../codec/video-names';
import { clamp } from '../../image/geometry';
import type { FormatName } from '../../image/pixel-formats';
import { X264_PRESETS } from '../../settings/export-schema';
import type { Fraction } from './footage';
import { lightLevelText, masteringText, type HdrTags } from './hdr';

export interface VideoSettings {
  /** H.264 unless another is named. */
  readonly codec?: CodecName;
  /** What is coded, if not 8-bit 4:2:0. */
  readonly pixelFormat?: FormatName;
  readonly crf: number;
  readonly preset: string;
  readonly frameRate: Fraction;
  readonly timeBase: Fraction;
  /** The longest GOP. The encoder also starts one at each cut it sees, unless `extra` says otherwise. */
  readonly gopFrames: number;
  /** More parameters for x264 or x265, each as `name=value`. */
  readonly extra?: readonly string[];
  /** The pixels are HDR's own codes, and are tagged so. */
  readonly hdr?: HdrTags;
}

/** Those that have a value, as x265 and SVT-AV1 take them. */
function parametersOf(values: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
}

/** By x264's presets, from the fastest. */
const AV1_PRESETS = [12, 11, 10, 9, 8, 7, 5, 4, 3, 2];
/** AV1's scale runs to 63 where x264's runs to 51, and this gives about the same quality. */
const AV1_CRF_GAIN = 1.4;

interface VideoCodec {
  readonly label: string;
  readonly encoder: FFEncoderCodec;
  /** Its pixels: as a rule, with colour at full resolution, and for a depth map. */
  readonly pixelFormats: Readonly<Record<'usual' | 'fullColour' | 'depth', FormatName>>;
  /** What takes the place of the first two for footage of more than 8 bits. H.264 has none, as few devices would play it. */
  readonly deepFormats?: Readonly<Record<'usual' | 'fullColour', FormatName>>;
  readonly optionsFor: (settings: VideoSettings) => Record<string, string>;
}

export const videoCodecs: Readonly<Record<CodecName, VideoCodec>> = {
  h264: {
    label: 'H.264',
    encoder: FF_ENCODER_LIBX264,
    pixelFormats: { usual: 'yuv420p', fullColour: 'yuv444p', depth: 'yuv420p' },
    // High profile has no lossless mode, which x264 takes any CRF under 1 to mean. `ultrafast` would
    // drop to Baseline without the 8x8 transform, and pass over quantizer offsets without adaptive quantization.
    // Left to depend on the processor, x264 gives other bytes from run to run where there is AVX-512.
    optionsFor: ({ crf, preset, extra = [] }) => ({
      preset,
      'forced-idr': '1',
      crf: String(Math.max(crf, 1)),
      'x264-params': ['open-gop=0', '8x8dct=1', 'aq-mode=1', 'cpu-independent=1', ...extra].join(':'),
    }),
  },
  hevc: {
    label: 'HEVC',
    encoder: FF_ENCODER_LIBX265,
    pixelFormats: { usual: 'yuv420p', fullColour: 'yuv444p', depth: 'yuv420p10le' },
    deepFormats: { usual: 'yuv420p10le', fullColour: 'yuv444p10le' },
    // x265 would size its threads, and with them its decisions, by the machine.
    optionsFor: ({ crf, preset, extra = [], hdr }) => ({
      preset,
      crf: String(crf),
      'x265-params': [
        'open-gop=0:log-level=none:pools=4:frame-threads=2',
        ...extra,
        ...parametersOf({
          'master-display': hdr && masteringText(hdr, 50_000, 10_000),
          'max-cll': hdr && lightLevelText(hdr),
        }),
      ].join(':'),
    }),
  },
  av1: {
    label: 'AV1',
    encoder: FF_ENCODER_LIBSVTAV1,
    // SVT-AV1 has no 4:4:4.
    pixelFormats: { usual: 'yuv420p', fullColour: 'yuv420p', depth: 'yuv420p10le' },
    deepFormats: { usual: 'yuv420p10le', fullColour: 'yuv420p10le' },
    optionsFor: ({ crf, preset, hdr }) => ({
      preset: String(AV1_PRESETS[X264_PRESETS.indexOf(preset)]),
      crf: String(clamp(Math.round(AV1_CRF_GAIN * crf), 1, 63)),
      'svtav1-params': parametersOf({
        lp: '2',
        'mastering-display': hdr && masteringText(hdr),
        'content-light': hdr && lightLevelText(hdr),
      }).join(':'),
    }),
  },
  prores: {
    label: 'ProRes',
    encoder: FF_ENCODER_PRORES_KS,
    pixelFormats: { usual: 'yuv422p10le', fullColour: 'yuv444p10le', depth: 'yuv422p10le' },
    optionsFor: ({ pixelFormat }) => ({ profile: pixelFormat === 'yuv444p10le' ? '4444' : 'hq' }),
  },
  ffv1: {
    label: 'FFV1',
    encoder: FF_ENCODER_FFV1,
    pixelFormats: { usual: 'bgr0', fullColour: 'bgr0', depth: 'gray16le' },
    deepFormats: { usual: 'yuv444p10le', fullColour: 'yuv444p10le' },
    optionsFor: () => ({}),
  },
};
