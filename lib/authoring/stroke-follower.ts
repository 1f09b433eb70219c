import { PATCH_SIDE, PATCH_STRIDE, patchFlowBetween, type PatchFlow } from '../image/flow';
import { clamp, type Point } from '../image/geometry';
import { halvePicture, halvingsToFit, type Picture } from '../image/picture';
import type { Plane } from '../image/plane';
import { lumaOf } from '../image/pyramid';
import type { FrameRange, PaintStroke } from '../project/document';
import { thinned, type Sampled } from '../project/keying';
import { knotsOf } from '../project/paint';
import { RecentMap } from '../recent-map';

const MOST_PIXELS = 140_000;
/** Flow from about 100 MB of frames is kept, so that later strokes are carried at once. */
const KEPT_FLOWS = 1500;
/** In pixels of the reduced picture. */
const TOLERANCE = 0.4;

/** The median of the patches around a point, so that one which straddles an edge does not drag it off. */
function moveAt({ dx, dy }: Pick<PatchFlow, 'dx' | 'dy'>, point: Point): Point {
  const [column, row] = [point.x, point.y].map((place) =>
    Math.round((place - PATCH_SIDE / 2) / PATCH_STRIDE),
  );
  const [x, y] = [dx, dy].map(
    ({ width, height, data }) =>
      Float32Array.from(
        { length: 9 },
        (_, at) =>
          data[
            clamp(row + Math.floor(at / 3) - 1, 0, height - 1) * width +
              clamp(column + (at % 3) - 1, 0, width - 1)
          ],
      ).sort()[4],
  );
  return { x, y };
}

/** Carries depth strokes through a shot by optical flow. */
export class StrokeFollower {
  private readonly flows = new RecentMap<string, Pick<PatchFlow, 'dx' | 'dy'>>(KEPT_FLOWS);
  private latest?: { frame: number; luma: Plane };
  private scale = 1;

  constructor(private readonly pictureAt: (frame: number) => Picture | Promise<Picture>) {}

  /** For each kept frame: how far across and down each of its knots has moved. */
  async trackOf(stroke: PaintStroke, shot: FrameRange): Promise<Sampled[]> {
    const starts = knotsOf(stroke).map((knot) => stroke.points[knot]);
    const samples: Sampled[] = [{ frame: stroke.frame, numbers: starts.flatMap(() => [0, 0]) }];
    for (const way of [1, -1]) {
      let places = starts;
      for (let frame = stroke.frame + way; frame >= shot.first && frame <= shot.last; frame += way) {
        const flow = await this.flowBetween(frame - way, frame);
        const { scale } = this;
        places = places.map(({ x, y }) => {
          const move = moveAt(flow, { x: x / scale, y: y / scale });
          return { x: x + scale * move.x, y: y + scale * move.y };
        });
        samples.push({
          frame,
          numbers: places
            .flatMap(({ x, y }, at) => [x - starts[at].x, y - starts[at].y])
            .map((move) => Math.round(10 * move) / 10),
        });
      }
    }
    samples.sort((a, b) => a.frame - b.frame);
    const tolerances = samples[0].numbers.map(() => TOLERANCE * this.scale);
    const own = stroke.frame - shot.first;
    return [
      ...thinned(samples.slice(0, own + 1), tolerances),
      ...thinned(samples.slice(own), tolerances).slice(1),
    ];
  }

  private async lumaAt(frame: number): Promise<Plane> {
    if (this.latest?.frame === frame) return this.latest.luma;
    let picture = await this.pictureAt(frame);
    const halvings = halvingsToFit(picture, MOST_PIXELS);
    for (let count = 0; count < halvings; count++) picture = halvePicture(picture);
    this.scale = 2 ** halvings;
    this.latest = { frame, luma: lumaOf(picture) };
    return this.latest.luma;
  }

  private async flowBetween(from: number, to: number): Promise<Pick<PatchFlow, 'dx' | 'dy'>> {
    const { dx, dy } =
      this.flows.get(`${from} ${to}`) ?? patchFlowBetween(await this.lumaAt(from), await this.lumaAt(to));
    return this.flows.keep(`${from} ${to}`, { dx, dy });
  }
}
