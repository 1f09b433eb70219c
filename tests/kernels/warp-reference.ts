// The plain twins of kernels/warp.ts and kernels/mirror.ts. Colours are [Cb, Y, Cr].
import { clamp, mix } from '@/lib/image/geometry';
import { UNSEEN } from '@/lib/stereo/view';

const single = Math.fround;
const toEven = (value) => (Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));

function keys(distance, a = -21 / 32) {
  return distance < 1
    ? (a + 2) * distance ** 3 - (a + 3) * distance ** 2 + 1
    : a * (distance ** 3 - 5 * distance ** 2 + 8 * distance - 4);
}

function colourAt(colours, x, share, effort) {
  return colours[x].map((own, channel) => {
    if (effort === 'draft' || (effort === 'fine' && channel !== 1))
      return mix(own, colours[x + 1][channel], share);
    return clamp(
      [-1, 0, 1, 2].reduce((sum, tap) => sum + keys(Math.abs(tap - share)) * colours[x + tap][channel], 0),
      0,
      1023,
    );
  });
}

/** Places are in 64ths of a pixel. Colours are left unrounded. */
export function warpRow(colours, depths, still, gain, tear, effort) {
  const width = depths.length;
  const target = Array(width).fill(undefined);
  const targetDepths = new Float32Array(width).fill(UNSEEN);
  const landingOf = (x) => 64 * x + toEven(single(single(depths[x] - still) * 64 * gain));
  const isLevel = (x) => Math.abs(single(depths[x + 1] - depths[x])) <= tear;
  const isJoined = (x) => isLevel(x) && landingOf(x + 1) > landingOf(x);
  for (let x = 0; x < width; x++) {
    const from = landingOf(x);
    const to = landingOf(x + 1);
    const length = Math.abs(to - from - 64) <= 4 ? 64 : to - from;
    for (let at = Math.max(0, Math.ceil(from / 64)); isJoined(x) && 64 * at < to && at < width; at++) {
      if (targetDepths[at] > depths[x]) continue;
      const share = Math.min(63, Math.floor((64 * (64 * at - from)) / length)) / 64;
      target[at] = colourAt(colours, x, share, isJoined(x - 1) && isLevel(x + 1) ? effort : 'draft');
      targetDepths[at] = depths[x];
    }
    const at = Math.floor(from / 64 + 0.5);
    const isEnd = !(isJoined(x) && isJoined(x - 1)) && (from % 64 === 0 || x === 0 || x === width - 1);
    if (isEnd && targetDepths[at] < depths[x]) {
      target[at] = colours[x];
      targetDepths[at] = depths[x];
    }
  }
  return { target, targetDepths };
}

/** For each pixel, the column whose colour it ends with. */
export function mirrorRow(depths, tear) {
  const sources = Array.from(depths, (_, x) => x);
  const isUnseen = (x) => depths[x] === UNSEEN;
  for (let start = 0; start < depths.length; start++) {
    if (!isUnseen(start) || isUnseen(start - 1)) continue;
    let end = start;
    while (isUnseen(end)) end++;
    const isFromLeft = end === depths.length || depths[start - 1] <= depths[end];
    const [boundary, inwards] = isFromLeft ? [start - 1, 1] : [end, -1];
    let source = boundary;
    let way = -inwards;
    for (let step = 1; step <= end - start && boundary >= 0; step++) {
      if (!isUnseen(source + way) && depths[source + way] <= single(depths[boundary] + tear)) source += way;
      else way = -way;
      sources[boundary + step * inwards] = source;
    }
  }
  return sources;
}
