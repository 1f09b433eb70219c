import type { FoundSubject } from '../authoring/subjects';
import { messageOf } from '../errors';
import { shotAt, shotIndexAt, shotRange, type FrameRange, type Shot } from '../project/document';
import { plural } from '../words';
import { putSubjects } from './assisted-edits';
import type { Editor } from './editor';
import { wantsDepth, wantsFit, wantsSubjects } from './film-jobs';
import { IDLE, type EditorState, type FilmJob } from './state';
import { fitShots } from './stereo-edits';
import { trackingProgress } from './tracking';
import { until } from './until';

/** The server and the workers. Each stops, and rejects, when its signal tells it to. */
export interface DraftServices {
  /** Starts on the maps of some whole shots, and adds them to the project. Without a depth model it does nothing. */
  startDepth(range: FrameRange, gesture: object, signal: AbortSignal): Promise<void>;
  /** Goes on with any maps of the project that are unfinished, and resolves once there are none. */
  finishDepth(signal: AbortSignal): Promise<void>;
  /** How many shots are searched at once. */
  readonly searches?: number;
  findSubjects(
    shot: FrameRange,
    onProgress: (share: number) => void,
    signal: AbortSignal,
  ): Promise<FoundSubject[]>;
}

/** Nobody is watching a draft, and an outline that tracking has lost for most of its shot is worse than none. */
const LEAST_MEAN_CONFIDENCE = 0.3;

function isFollowed({ frames }: FoundSubject): boolean {
  return frames.reduce((sum, { confidence }) => sum + confidence, 0) >= LEAST_MEAN_CONFIDENCE * frames.length;
}

/** A fit is only as good as the depth that it reads. */
export function isDepthSettled(state: EditorState): boolean {
  const isTracked = !state.isTrackingOn || trackingProgress(state).left === 0;
  return !state.isDrafting && isTracked && state.pendingEdits.length === 0;
}

/**
 * Runs the editor's `filmJob` while the artist works on: depth, then subjects, then a fit. The job holds what is left to do,
 * so it goes on from there in a page that is loaded again. Clearing it stops the work.
 */
export class FilmDraft {
  private running?: AbortController;
  private readonly unsubscribe: () => void;

  constructor(
    private readonly editor: Editor,
    private readonly services: DraftServices,
  ) {
    this.unsubscribe = editor.store.subscribe(() => this.follow());
    this.follow();
  }

  /** The job stays as it is, for the next page. */
  close(): void {
    this.unsubscribe();
    this.running?.abort();
  }

  private follow(): void {
    const { editor } = this;
    if (!editor.state.filmJob) {
      this.running?.abort();
      this.running = undefined;
    } else if (!this.running) {
      const { signal } = (this.running = new AbortController());
      const end = (notice?: string): void => {
        if (!signal.aborted) editor.set({ filmJob: undefined, ...(notice && { notice }) });
      };
      this.run(signal).then(end, (error: unknown) => {
        // What waits for the job would export it half done.
        if (!signal.aborted) editor.set({ waitingExport: undefined });
        end(`The draft stopped. ${messageOf(error)}`);
      });
    }
  }

  private get job(): FilmJob {
    return this.editor.state.filmJob as FilmJob;
  }

  private note(change: Partial<FilmJob>, signal: AbortSignal): void {
    signal.throwIfAborted();
    this.editor.set({ filmJob: { ...this.job, ...change } });
  }

  /** Undefined if its cut has been taken away since. */
  private shotFrom(start: number): Shot | undefined {
    const shot = shotAt(this.editor.state.project, start);
    return shot.start === start ? shot : undefined;
  }

  /** Resolves to what the artist should be told. */
  private async run(signal: AbortSignal): Promise<string | undefined> {
    // Its edits are one step of undo, unless the artist's come between them.
    const gesture = {};
    if (this.job.isDraft) await this.draftDepth(gesture, signal);
    const waiting = [...this.job.subjects];
    const shares = new Map<number, number>();
    const search = async (): Promise<void> => {
      for (let start = waiting.shift(); start !== undefined; start = waiting.shift())
        await this.draftSubjects(start, shares, gesture, signal);
    };
    await Promise.all(Array.from({ length: this.services.searches ?? 1 }, search));
    await until(
      this.editor,
      (state) => isDepthSettled(state) && state.readingsLeft === 0 && state.toolState.is === IDLE.is,
      signal,
    );
    const { project } = this.editor.state;
    const shots = this.job.fit.flatMap((start) => this.shotFrom(start) ?? []);
    const free = shots.filter((shot) => this.job.overrules || wantsFit(project, shot));
    fitShots(
      this.editor,
      free.map(({ start }) => shotIndexAt(project, start)),
      { gesture },
    );
    const kept = shots.length - free.length;
    return kept > 0
      ? `The fit left ${plural(kept, 'shot')} alone that you have approved or set the stereo of.`
      : undefined;
  }

  /** Each run of shots that follow each other becomes one depth of the project. */
  private async draftDepth(gesture: object, signal: AbortSignal): Promise<void> {
    for (;;) {
      await this.services.finishDepth(signal);
      signal.throwIfAborted();
      const { project } = this.editor.state;
      const left = this.job.depth.filter((start) => {
        const shot = this.shotFrom(start);
        return shot && wantsDepth(shot);
      });
      if (left.length === 0) return this.note({ depth: [] }, signal);
      const ends = left.map((start) => shotRange(project, start).last);
      const count = 1 + ends.findIndex((last, at) => left[at + 1] !== last + 1);
      await this.services.startDepth({ first: left[0], last: ends[count - 1] }, gesture, signal);
      this.note({ depth: left.slice(count) }, signal);
    }
  }

  /** `shares` holds how far each search under way is. */
  private async draftSubjects(
    start: number,
    shares: Map<number, number>,
    gesture: object,
    signal: AbortSignal,
  ): Promise<void> {
    const { editor } = this;
    const total = (): number => [...shares.values()].reduce((sum, share) => sum + share, 0);
    const isWanted = (): boolean => {
      const shot = this.shotFrom(start);
      return shot !== undefined && wantsSubjects(shot);
    };
    if (isWanted()) {
      const range = shotRange(editor.state.project, start);
      const onProgress = (share: number): void => {
        // A worker's last word may come after its answer.
        if (signal.aborted || !this.job.subjects.includes(start)) return;
        shares.set(start, share);
        this.note({ share: total() }, signal);
      };
      const found = await this.services.findSubjects(range, onProgress, signal);
      await until(editor, ({ toolState }) => toolState.is === IDLE.is, signal);
      if (isWanted() && shotRange(editor.state.project, start).last === range.last) {
        putSubjects(editor, 'Draft shots', range, found.filter(isFollowed), gesture);
        editor.editShot('Draft shots', (shot) => void (shot.status = 'drafted'), { frame: start, gesture });
      }
    }
    signal.throwIfAborted();
    shares.delete(start);
    this.note({ subjects: this.job.subjects.filter((each) => each !== start), share: total() }, signal);
  }
}
