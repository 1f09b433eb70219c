import { nextUnseen, UNSEEN } from './warp';

function depthAt(depths: usize, x: i32): f32 {
  return load<f32>(depths + (x << 2));
}

/**
 * The quickest fill, for a row that has just been drawn: each disocclusion becomes the mirror image of its far side,
 * which turns back at anything unseen or nearer. `filled` gets `mark` where it does.
 */
export function mirrorRow(
  colours: usize,
  depths: usize,
  filled: usize,
  mark: u8,
  width: i32,
  tear: f32,
): void {
  for (let end = 0; end < width;) {
    const start = nextUnseen(depths, end, width);
    if (start === width) return;
    for (end = start; end < width && depthAt(depths, end) === UNSEEN;) end++;
    // At a side of the picture, the one end that it has stands for the far one. A wholly unseen row has none.
    const isFromLeft = end === width || (start > 0 && depthAt(depths, start - 1) <= depthAt(depths, end));
    const boundary = isFromLeft ? start - 1 : end;
    if (boundary < 0) return;
    const inwards = isFromLeft ? 1 : -1;
    const nearest = depthAt(depths, boundary) + tear;
    for (let step = 1, source = boundary, way = -inwards; step <= end - start; step++) {
      const next = source + way;
      if (<u32>next < <u32>width && depthAt(depths, next) > UNSEEN && depthAt(depths, next) <= nearest)
        source = next;
      else way = -way;
      store<i32>(colours + ((boundary + step * inwards) << 2), load<i32>(colours + (source << 2)));
      store<u8>(filled + boundary + step * inwards, mark);
    }
  }
}
