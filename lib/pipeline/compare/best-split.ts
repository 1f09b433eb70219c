import type { RatePoint } from '../../quality/bjontegaard';

/**
 * A point for each CRF at the usual split of bits, and at the one that lies highest over the curve.
 * A split pays if it gains more than
 * the same bytes would by moving along the curve. `tryAt` is given places in a list of `splits` choices.
 */
export async function bestCurve<Point extends RatePoint>(
  crfs: readonly number[],
  splits: number,
  usual: number,
  tryAt: (crf: number, split: number) => Promise<Point>,
): Promise<{ best: Point[]; usual: Point[] }> {
  const usuals: Point[] = [];
  for (const crf of crfs) usuals.push(await tryAt(crf, usual));
  const curve: Point[] = [];
  for (const [at, crf] of crfs.entries()) {
    const finer = usuals[Math.max(at - 1, 0)];
    const coarser = usuals[Math.min(at + 1, crfs.length - 1)];
    const slope = (finer.quality - coarser.quality) / Math.log(finer.bytes / coarser.bytes);
    const worth = ({ bytes, quality }: Point): number => quality - slope * Math.log(bytes);
    let best = usuals[at];
    for (const step of [1, -1]) {
      for (let split = usual + step; split >= 0 && split < splits; split += step) {
        const point = await tryAt(crf, split);
        if (!(worth(point) > worth(best))) break;
        best = point;
      }
      if (best !== usuals[at]) break;
    }
    curve.push(best);
  }
  return { best: curve, usual: usuals };
}
