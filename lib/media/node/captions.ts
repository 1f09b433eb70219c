// A subtitle track's words as pictures, in the system's own sans-serif font.
import sharp, { type Sharp } from 'sharp';
import { InputError } from '../../errors';
import { clamp, type Size } from '../../image/geometry';
import { BOTTOM_MARGIN, LETTER_HEIGHT, WIDEST_LINE } from '../../stereo/caption-metrics';
import type { Caption } from '../../stereo/captions';
import type { Footage } from './footage';
import { subtitlesIn, subtitleTrackOf, withDemuxer, type Subtitle } from './text-tracks';

const LEAST_LETTER_PIXELS = 8;
/** Several lines. Whatever is longer is a drawing's code, or damage. */
const MOST_CHARACTERS = 600;

function lettersOf(text: string, pixels: number, width: number): Sharp {
  // The text is read as markup, and must stay text.
  const plain = text
    .replace(/(?!\n)\p{Cc}/gu, '')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;');
  return sharp({
    text: { text: plain, font: `sans ${pixels}`, dpi: 72, width, align: 'centre', wrap: 'word-char' },
  });
}

async function coverOf(image: Sharp): Promise<Size & { data: Buffer }> {
  const { data, info } = await image.extractChannel(0).raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

async function captionOf(text: string, frame: Size, parallax: number): Promise<Caption> {
  const pixels = Math.max(
    LEAST_LETTER_PIXELS,
    Math.round(LETTER_HEIGHT * Math.min(frame.width, frame.height)),
  );
  const rim = Math.ceil(pixels / 6);
  const margins = { top: rim, bottom: rim, left: rim, right: rim, background: 'black' };
  const {
    width,
    height,
    data: letters,
  } = await coverOf(lettersOf(text, pixels, Math.ceil(WIDEST_LINE * frame.width)).extend(margins));
  const blurred = await coverOf(sharp(letters, { raw: { width, height, channels: 1 } }).blur(rim / 2.5));
  return {
    left: (frame.width - width) >> 1,
    top: Math.round((1 - BOTTOM_MARGIN) * frame.height) - height,
    width,
    height,
    frameWidth: frame.width,
    parallax,
    letters,
    outline: Uint8Array.from(blurred.data, (level, at) => clamp(6 * level, letters[at], 255)),
  };
}

/** With no font at all, every letter is the same empty box. */
async function checkFonts(): Promise<void> {
  const [narrow, wide] = await Promise.all(
    ['i', 'W'].map((letter) => coverOf(lettersOf(letter, 20, 100)).catch(() => undefined)),
  );
  if (!narrow || narrow.width === wide?.width)
    throw new InputError(
      'Subtitles cannot be drawn, as this system has no fonts. Install one, such as DejaVu Sans or Noto Sans.',
    );
}

/** What is on show at a time in seconds, if anything is. */
export type CaptionAt = (seconds: number) => Promise<Caption | undefined>;

/** `number` counts the subtitle tracks from 1. `parallaxDuring` places words that show from one time to another. */
export async function openCaptions(
  { name, companions, size }: Footage,
  number: number,
  parallaxDuring: (start: number, end: number) => number,
): Promise<CaptionAt> {
  if (!companions) throw new InputError(`${name} has no subtitles to draw.`);
  const { path, startSeconds } = companions;
  await withDemuxer(path, (demuxer) => subtitleTrackOf(demuxer, number));
  await checkFonts();
  let subtitles: Promise<Subtitle[]> | undefined;
  let latest: { key: string; caption: Promise<Caption> } | undefined;
  return async (seconds) => {
    subtitles ??= withDemuxer(path, (demuxer) => subtitlesIn(demuxer, number, startSeconds));
    const shown = (await subtitles).filter(({ start, end }) => start <= seconds && seconds < end);
    const text = shown
      .map((each) => each.text)
      .join('\n')
      .slice(0, MOST_CHARACTERS)
      .toWellFormed();
    if (!/[\p{L}\p{N}\p{P}\p{S}]/u.test(text)) return undefined;
    const start = Math.min(...shown.map((each) => each.start));
    const end = Math.max(...shown.map((each) => each.end));
    const key = `${start} ${end} ${text}`;
    if (latest?.key !== key) latest = { key, caption: captionOf(text, size, parallaxDuring(start, end)) };
    return latest.caption;
  };
}
