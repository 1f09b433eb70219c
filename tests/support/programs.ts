import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

function find(setting, names, places = []) {
  if (process.env[setting] !== undefined)
    return existsSync(process.env[setting]) ? process.env[setting] : undefined;
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.flatMap((name) => [join(folder, name), join(folder, `${name}.exe`)]));
  return [...onPath, ...places].find((path) => existsSync(path));
}

export const chromiumPath = find(
  'CHROME_PATH',
  ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'],
  [
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  ],
);
export const ffprobePath = find('FFPROBE_PATH', ['ffprobe']);
export const ffmpegPath = ffprobePath && find('FFMPEG_PATH', ['ffmpeg']);
export const firefoxPath = find(
  'FIREFOX_PATH',
  ['firefox-esr', 'firefox'],
  ['/Applications/Firefox.app/Contents/MacOS/firefox', 'C:\\Program Files\\Mozilla Firefox\\firefox.exe'],
);
export const mkvmergePath = find('MKVMERGE_PATH', ['mkvmerge']);
export const redisPath = find('REDIS_SERVER_PATH', ['redis-server']);
