import { chainAffines, invertAffine, STILL, type Affine } from '../image/camera-motion';

const BYTES_A_FRAME = 24;

/** How the picture as a whole moves from each frame to the next, in pixels. */
export class CameraPath {
  private readonly view: DataView;

  /** Six little-endian 32-bit floats for each frame after the first. With none, the camera stands still. */
  constructor(readonly bytes: Uint8Array = new Uint8Array(0)) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  static of(steps: readonly Affine[]): CameraPath {
    const path = new CameraPath(new Uint8Array(steps.length * BYTES_A_FRAME));
    steps.flat().forEach((value, at) => path.view.setFloat32(at * 4, value, true));
    return path;
  }

  /** Takes a place in one frame to the same place in the world in another. */
  between(from: number, to: number): Affine {
    if (to < from) return invertAffine(this.between(to, from));
    let motion = STILL;
    for (let frame = from; frame < Math.min(to, Math.floor(this.bytes.length / BYTES_A_FRAME)); frame++) {
      const step = STILL.map((_, at) => this.view.getFloat32(frame * BYTES_A_FRAME + at * 4, true));
      motion = chainAffines(motion, step as unknown as Affine);
    }
    return motion;
  }
}
