import { chromiumPath, ffmpegPath, firefoxPath, mkvmergePath, redisPath } from './programs';

export default function announceSkips() {
  const skipped = [
    !chromiumPath && 'tests/browser (no Chrome or Chromium found; set CHROME_PATH)',
    !ffmpegPath &&
      'the tests that FFmpeg judges (no ffmpeg and ffprobe found; set FFMPEG_PATH and FFPROBE_PATH)',
    !firefoxPath && "Firefox's tests (no Firefox found; set FIREFOX_PATH)",
    !mkvmergePath && 'the tests that mkvmerge judges (no mkvmerge found; set MKVMERGE_PATH)',
    !redisPath && "the farm's tests (no redis-server found; set REDIS_SERVER_PATH)",
  ].filter(Boolean);
  if (skipped.length === 0) return;
  if (process.env.CI === 'true')
    throw new Error(`CI must run every test, but would skip ${skipped.join(' and ')}.`);
  console.warn(`Skipping ${skipped.join(' and ')}.`);
}
