import { GROUND_REACH } from '../depth/steady-ground';
import { messageOf } from '../errors';
import { importedDepthAt, shotAt, shotRange, type Project } from '../project/document';
import { hasSameDepth } from '../project/shot-settings';
import { transitionAt } from '../segment/transitions/transition';
import { readingSpacing, type DepthReading } from '../stereo/comfort/reading';
import type { Editor } from './editor';
import { isPointingWithModel, type EditorState } from './state';

/** Depth is read again once edits have rested this long, and the readings are shown this often. */
const REST_MS = 300;
const SHOW_MS = 250;

/** All that a frame's depth depends on, but for tracked masks. */
export function depthBasisOf({ project, isDrafting }: EditorState, frame: number): unknown[] {
  const transition = transitionAt(project.transitions, frame);
  const frames = transition?.kind === 'dissolve' ? [transition.first - 1, transition.last + 1] : [frame];
  return frames.flatMap((at) => {
    const { background, regions, start, curve } = shotAt(project, at);
    const depth = importedDepthAt(project, at);
    return [transition, background, regions, start, curve, depth, depth && isDrafting];
  });
}

function framesToRead(project: Project): number[] {
  const { frameCount } = project.footage;
  const spacing = readingSpacing(frameCount);
  const even = Array.from({ length: Math.ceil(frameCount / spacing) }, (_, index) => index * spacing);
  const ends = project.shots.flatMap(({ start }) => [start, shotRange(project, start).last]);
  return [...new Set([...even, ...ends])].sort((a, b) => a - b);
}

/** Keeps readings of depth along the whole footage up to date, in the background, from the current shot on. */
export class ComfortSurvey {
  private readonly known = new Map<number, { reading: DepthReading; basis: unknown[] }>();
  private readonly unsubscribe: () => void;
  private timer?: ReturnType<typeof setTimeout>;
  /** Raised by every change, which stops the pass under way. */
  private epoch = 0;
  private seenTracked = 0;

  constructor(
    private readonly editor: Editor,
    private readonly read: (frame: number) => Promise<DepthReading>,
  ) {
    this.unsubscribe = editor.store.subscribe((state, before) => {
      const { project, trackedCount, isPlaying, isDrafting } = state;
      if (
        (project !== before.project && !hasSameDepth(project, before.project)) ||
        trackedCount !== before.trackedCount ||
        isDrafting !== before.isDrafting ||
        isPlaying !== before.isPlaying ||
        isPointingWithModel(state) !== isPointingWithModel(before)
      )
        this.schedule();
    });
    this.schedule();
  }

  close(): void {
    this.unsubscribe();
    clearTimeout(this.timer);
    this.epoch++;
  }

  private schedule(): void {
    const { editor } = this;
    const epoch = ++this.epoch;
    // The depth that a region stands at rests on the frames before.
    for (const tracked of editor.assets.tracks.log.slice(this.seenTracked))
      for (let frame = tracked; frame <= tracked + GROUND_REACH; frame++)
        this.known.get(frame)?.basis.splice(0);
    this.seenTracked = editor.assets.tracks.log.length;
    clearTimeout(this.timer);
    const stale = this.staleFrames();
    this.show(stale.length);
    if (editor.state.isPlaying || isPointingWithModel(editor.state) || stale.length === 0) return;
    this.timer = setTimeout(
      () =>
        void this.readAll(stale, epoch).catch(
          (error: unknown) => epoch === this.epoch && editor.set({ notice: messageOf(error) }),
        ),
      REST_MS,
    );
  }

  private staleFrames(): number[] {
    const { project, frame: current } = this.editor.state;
    const stale = framesToRead(project).filter((frame) =>
      depthBasisOf(this.editor.state, frame).some((part, at) => part !== this.known.get(frame)?.basis[at]),
    );
    const { first } = shotRange(project, current);
    return [...stale.filter((frame) => frame >= first), ...stale.filter((frame) => frame < first)];
  }

  private async readAll(frames: readonly number[], epoch: number): Promise<void> {
    let shownAt = Date.now();
    for (const [done, frame] of frames.entries()) {
      const reading = await this.read(frame);
      if (epoch !== this.epoch) return;
      this.known.set(frame, { reading, basis: depthBasisOf(this.editor.state, frame) });
      if (done < frames.length - 1 && Date.now() - shownAt < SHOW_MS) continue;
      this.show(frames.length - 1 - done);
      shownAt = Date.now();
    }
  }

  private show(readingsLeft: number): void {
    const readings = framesToRead(this.editor.state.project).flatMap(
      (frame) => this.known.get(frame)?.reading ?? [],
    );
    this.editor.set({ readings, readingsLeft });
  }
}
