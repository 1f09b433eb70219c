import type { Picture } from '../../image/picture';
import type { Footage, Timed } from '../../media/node/footage';

/** Decoding on is quicker than seeking over this many frames. */
const SHORT_SKIP = 48;

/** A reading of footage of its own, for a source whose scenes depend on the pictures. It is quickest when they are asked for in order. */
export class PictureFeed {
  private pictures?: AsyncIterator<Timed<Picture>>;
  private last?: { frame: number; picture: Picture };

  constructor(private readonly footage: Footage) {}

  readonly pictureAt = async (frame: number): Promise<Picture> => {
    let at = this.last?.frame ?? Infinity;
    if (!this.pictures || frame < at || frame > at + SHORT_SKIP) {
      await this.close();
      this.pictures = this.footage.pictures(frame)[Symbol.asyncIterator]();
      at = frame - 1;
    }
    while (at < frame) {
      const next = await this.pictures.next();
      if (next.done) throw new Error(`${this.footage.name} has no frame ${frame}.`);
      this.last = { frame: ++at, picture: next.value.content };
    }
    return (this.last as { picture: Picture }).picture;
  };

  async close(): Promise<void> {
    await this.pictures?.return?.();
    this.pictures = undefined;
  }
}
