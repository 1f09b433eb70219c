import { withPicture } from '../../image/convert';
import type { Picture } from '../../image/picture';
import { packingSeenIn } from '../../image/stereo-pair';
import { earlyFrames, type Footage } from '../../media/node/footage';
import { depthHalfIn } from '../../media/node/rgbd';

const ONE_EYE = 'Give Relievo one eye of it.';

/** Null if the picture is plainly flat, and undefined if it does not tell. */
function doubtIn(picture: Picture, name: string): string | null | undefined {
  const packing = packingSeenIn(picture);
  if (packing === undefined) return undefined;
  return packing === 'flat'
    ? null
    : `${name} seems to be stereo already, ${packing}, so each new eye will show both of its eyes. ${ONE_EYE}`;
}

function rgbdDoubt(picture: Picture, name: string): string | undefined {
  const half = depthHalfIn(picture);
  return (
    half &&
    `The ${half} half of ${name} is grey, as a depth map is. If it is one, read the footage as RGB-D (--rgbd).`
  );
}

/** Why footage may not be the flat picture that it is taken for. */
export async function doubtOf(footage: Footage): Promise<string | undefined> {
  const { name } = footage;
  if (footage.isTaggedStereo || /\.(jps|mpo)$/i.test(name))
    return `${name} says that it is stereo already, but is taken for one flat picture. ${ONE_EYE}`;
  for await (const frame of earlyFrames(footage)) {
    const doubt = withPicture(frame, (picture) => rgbdDoubt(picture, name) ?? doubtIn(picture, name));
    if (doubt !== undefined) return doubt ?? undefined;
  }
  return undefined;
}
