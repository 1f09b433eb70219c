import { AV_CODEC_ID_MOV_TEXT, AV_CODEC_ID_SUBRIP, AVMEDIA_TYPE_SUBTITLE } from 'node-av/constants';
import type { CodecParameters } from 'node-av/lib';

/** The kinds of text subtitle that Relievo writes. */
export type TextCodec = 'mov_text' | 'subrip';

const withoutMarkup = (data: Buffer): string =>
  data.toString().replace(/<\/?(?:[biusc]|font|v|ruby|rt|lang)\b[^>]*>|\{\\[^}]*\}/gi, '');

/** The words in a packet, by FFmpeg's name for its codec. Pictures of text have none. */
export const subtitleReaders: Readonly<Record<string, ((data: Buffer) => string) | undefined>> = {
  mov_text: (data) => (data.length < 2 ? '' : data.toString('utf8', 2, 2 + data.readUInt16BE())),
  subrip: withoutMarkup,
  webvtt: withoutMarkup,
  // An event's text is its ninth field.
  ass: (data) =>
    withoutMarkup(data).split(',').slice(8).join(',').replace(/\\n/gi, '\n').replaceAll('\\h', ' '),
};

export function subtitlePacket(text: string, codec: TextCodec): Buffer {
  const bytes = Buffer.from(text).subarray(0, 0xffff);
  return codec === 'subrip'
    ? bytes
    : Buffer.concat([Buffer.of(bytes.length >> 8, bytes.length & 255), bytes]);
}

/** 3GPP TS 26.245's TextSampleEntry: centred at the bottom, with no box, in white 18-point Sans-Serif. */
const PLAIN_STYLE = Buffer.concat([
  Buffer.from(
    '00000000 01ff 00000000 0000000000000000 0000 0000 0001 00 12 ffffffff 00000017'.replaceAll(' ', ''),
    'hex',
  ),
  Buffer.from('ftab\0\x01\0\x01\x0aSans-Serif'),
]);

export function describeSubtitles(parameters: CodecParameters, codec: TextCodec): void {
  parameters.codecType = AVMEDIA_TYPE_SUBTITLE;
  parameters.codecId = codec === 'subrip' ? AV_CODEC_ID_SUBRIP : AV_CODEC_ID_MOV_TEXT;
  if (codec === 'mov_text') parameters.extradata = PLAIN_STYLE;
}
