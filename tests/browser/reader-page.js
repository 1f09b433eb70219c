import { halved, pictureOfFrame } from '@/lib/image/convert';
import { using } from '@/lib/image/frame';
import { indexVideo } from '@/lib/media/web/video-index';
import { WebVideo } from '@/lib/media/web/web-video';
import { installOddDecoder } from './odd-decoders';

window.installOddDecoder = installOddDecoder;

/** Opens a video as a viewer's own file, and gives the colours at some points of some frames, read in that order. */
window.readColours = async ({ base64, size, frames, points, isHalf }) => {
  const file = new Blob([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))]);
  const index = await indexVideo(file, 'clip.mp4');
  const reader = await WebVideo.open(index, size);
  const colours = [];
  for (const frame of frames) {
    const whole = await reader.source.frameAt(frame);
    const { data, width } = using(isHalf ? using(whole, halved) : whole, pictureOfFrame);
    const offsets = points.map(([x, y]) => 4 * ((y >> isHalf) * width + (x >> isHalf)));
    colours.push(offsets.map((offset) => [...data.subarray(offset, offset + 4)]));
  }
  const hasLuma = (await reader.lumaAt(0)) !== undefined;
  await reader.source.close();
  return { colours, hasLuma, isReordered: index.positions.some((position, frame) => position !== frame) };
};
