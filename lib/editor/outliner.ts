import { decodeMask, encodeMask } from '../codec/stored-mask';
import { measureEdges, snapToEdge, type EdgeFeatures } from '../contour/edge-features';
import { LiveWire } from '../contour/live-wire';
import { fillClosedPath, straightPath, type PixelPath } from '../contour/pixel-path';
import type { Box, Point } from '../image/geometry';
import type { Picture } from '../image/picture';
import type { Anchor } from '../project/document';
import { segmentRecipe } from '../segment/recipe';
import type { Stroke } from '../segment/marks';

export interface Wire {
  readonly path: PixelPath;
  /** For each pixel of the path, whether it lies on an edge. */
  readonly onEdge: readonly boolean[];
}

export interface CutRequest {
  readonly box?: Box;
  /** The newest comes last. */
  readonly strokes: readonly Stroke[];
  /** The stored mask that the newest stroke corrects. */
  readonly previous?: Uint8Array;
}

/** The tools' heavy work. In the browser it runs in a worker; masks go in and out in their stored form. */
export class Outliner {
  private scissors?: { frame: number; edges: EdgeFeatures; wire: LiveWire };

  constructor(private readonly pictureAt: (frame: number) => Picture | Promise<Picture>) {}

  async snap(frame: number, point: Point, radius: number): Promise<Point> {
    return snapToEdge((await this.scissorsFor(frame)).edges, point, radius);
  }

  async wire(frame: number, from: Point, to: Anchor): Promise<Wire> {
    const { edges, wire } = await this.scissorsFor(frame);
    const path = to.isStraight ? straightPath(from, to) : wire.path(from, to);
    return {
      path,
      onEdge: path.map(({ x, y }) => !to.isStraight && edges.onCrossing[y * edges.width + x] === 1),
    };
  }

  async fill(frame: number, path: PixelPath): Promise<Uint8Array> {
    return encodeMask(fillClosedPath(path, await this.pictureAt(frame)));
  }

  async cut(frame: number, { box, strokes, previous }: CutRequest): Promise<Uint8Array> {
    return encodeMask(
      segmentRecipe(await this.pictureAt(frame), { box, strokes }, previous && decodeMask(previous)),
    );
  }

  private async scissorsFor(frame: number): Promise<{ edges: EdgeFeatures; wire: LiveWire }> {
    if (this.scissors?.frame !== frame) {
      const edges = measureEdges(await this.pictureAt(frame));
      this.scissors = { frame, edges, wire: new LiveWire(edges) };
    }
    return this.scissors;
  }
}

/** An outliner as seen from another thread. */
export type OutlinerCalls = Pick<Outliner, 'snap' | 'wire' | 'fill' | 'cut'>;
