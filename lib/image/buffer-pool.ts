import { isSameSize, type Size } from './geometry';
import { createMask, type Mask } from './mask';
import { createPicture, type Picture } from './picture';
import { createPlane, type Plane } from './plane';

/**
 * Frame-sized buffers that are used again from frame to frame. Touching fresh memory costs about as much
 * as the work done in it. A buffer holds whatever was last drawn under its name.
 */
export class BufferPool {
  private readonly kept = new Map<string, Size>();

  picture(name: string, size: Size): Picture {
    return this.reuse(`picture ${name}`, size, createPicture);
  }

  plane(name: string, size: Size): Plane {
    return this.reuse(`plane ${name}`, size, createPlane);
  }

  mask(name: string, size: Size): Mask {
    return this.reuse(`mask ${name}`, size, createMask);
  }

  private reuse<Canvas extends Size>(key: string, size: Size, create: (size: Size) => Canvas): Canvas {
    const kept = this.kept.get(key);
    const canvas = kept && isSameSize(kept, size) ? (kept as Canvas) : create(size);
    this.kept.set(key, canvas);
    return canvas;
  }
}
