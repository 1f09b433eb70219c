import type { Reshaping } from '../contour/reshape';
import { InputError } from '../errors';
import { newId, shotAt, shotRange, type Region } from '../project/document';
import { spansOf, type Tracked } from '../project/tracks';
import type { Editor } from './editor';
import { editRegion } from './region-edits';

/**
 * Reshapes a region on every frame of its shot, as one step of undo. Its tracked masks are reshaped too, as tracking
 * anew would only find the old edges again. It gives up without a trace once `isWanted` says no.
 */
export async function reshapeShot(
  editor: Editor,
  { regionId, frame }: { regionId: string; frame: number },
  { reshaping, radius }: { reshaping: Reshaping; radius: number },
  isWanted: () => boolean,
): Promise<void> {
  const { masks, tracks } = editor.assets;
  const regionNow = (): Region | undefined =>
    shotAt(editor.state.project, frame).regions.find(({ id }) => id === regionId);
  const region = regionNow();
  if (!region) return;
  const shot = shotRange(editor.state.project, frame);
  const spans = region.isTracked ? spansOf(region, shot) : [];
  if (spans.some((span) => tracks.framesLeft(span) > 0))
    throw new InputError(`${region.name} is not tracked through its shot yet. Let tracking finish first.`);

  const keyframes = region.keyframes.map((keyframe) => ({ frame: keyframe.frame, mask: newId() }));
  const reshapedSpans = spansOf({ ...region, keyframes }, shot);
  const reshaped: Tracked[] = [];
  for (const [index, { id, first, last }] of spans.entries()) {
    for (let at = first; at <= last && isWanted(); at++) {
      for (const tracked of await tracks.on([id], at))
        reshaped.push({
          ...tracked,
          span: reshapedSpans[index].id,
          mask: await editor.outliner.reshape(tracked.mask, reshaping, radius),
        });
    }
  }
  for (const [index, { mask }] of region.keyframes.entries())
    masks.add(keyframes[index].mask, await editor.outliner.reshape(masks.bytes(mask), reshaping, radius));
  if (!isWanted()) return;
  if (regionNow()?.keyframes !== region.keyframes)
    throw new InputError(`${region.name} was changed while its shot was being reshaped. Try again.`);
  editRegion(editor, 'Change mask through the shot', regionId, (each) => void (each.keyframes = keyframes), {
    frame,
  });
  for (const tracked of reshaped) tracks.add(tracked);
  editor.set({ trackedCount: editor.state.trackedCount + 1 });
}
