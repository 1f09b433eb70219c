import { z } from 'zod';
import type { Project } from '../project/document';
import { PAGE_FRAMES, spansIn, type TrackedRun, type TrackedText } from '../project/tracks';
import type { Database } from './database';
import type { Prisma, TrackedMask } from './generated/client';

export const trackedPageSchema = z
  .object({
    span: z.string().min(1),
    first: z.coerce.number().int().nonnegative(),
    last: z.coerce.number().int(),
  })
  .refine(
    ({ first, last }) => last >= first && last - first < PAGE_FRAMES,
    `Ask for 1 to ${PAGE_FRAMES} frames.`,
  );

export function textOfRow({ span, frame, data, confidence }: TrackedMask): TrackedText {
  return { span, frame, mask: Buffer.from(data).toString('base64'), confidence, isFinal: true };
}

/** Which frames are stored, without reading their masks. Along a run, a frame less its place in its span stays the same. */
export async function storedRuns(database: Database, projectId: string): Promise<TrackedRun[]> {
  const rows = await database.$queryRaw<{ span: string; first: bigint; last: bigint }[]>`
    SELECT span, MIN(frame) AS first, MAX(frame) AS last
    FROM (
      SELECT span, frame, frame - ROW_NUMBER() OVER (PARTITION BY span ORDER BY frame) AS run
      FROM TrackedMask WHERE projectId = ${projectId}
    )
    GROUP BY span, run`;
  return rows.map(({ span, first, last }) => ({ span, first: Number(first), last: Number(last) }));
}

export async function readTracked(
  { trackedMask }: Database,
  projectId: string,
  { span, first, last }: TrackedRun,
): Promise<TrackedText[]> {
  const where = { projectId, span, frame: { gte: first, lte: last } };
  return (await trackedMask.findMany({ where, orderBy: { frame: 'asc' } })).map(textOfRow);
}

/** Adds tracked frames, and drops the spans that a project no longer has. */
export async function keepTracks(
  { trackedMask }: Prisma.TransactionClient,
  projectId: string,
  project: Project,
  added: readonly TrackedMask[],
): Promise<void> {
  const wanted = new Set(spansIn(project).map(({ id }) => id));
  for (const { span } of await trackedMask.groupBy({ by: 'span', where: { projectId } })) {
    const replaced = added.filter((row) => row.span === span).map(({ frame }) => frame);
    if (!wanted.has(span)) await trackedMask.deleteMany({ where: { projectId, span } });
    else if (replaced.length > 0)
      await trackedMask.deleteMany({ where: { projectId, span, frame: { in: replaced } } });
  }
  await trackedMask.createMany({ data: added.filter(({ span }) => wanted.has(span)) });
}
