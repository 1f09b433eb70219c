import { BarFinder } from '../../image/bars';
import { withPicture } from '../../image/convert';
import type { Box } from '../../image/geometry';
import { taking, type Footage } from '../../media/node/footage';

const SAMPLES = 12;

/** The part of the frame inside its black bars, if it has any, judged from frames spread over the footage. */
export async function findActiveArea(footage: Footage): Promise<Box | undefined> {
  const finder = new BarFinder(footage.size);
  const count = Math.min(SAMPLES, footage.frameCount);
  for (let sample = 0; sample < count && finder.mayHaveBars(); sample++) {
    for await (const { content } of taking(
      1,
      footage.frames(Math.floor((sample * footage.frameCount) / count)),
    ))
      withPicture(content, (picture) => finder.add(picture));
  }
  return finder.activeArea();
}
