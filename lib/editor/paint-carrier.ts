import { castDraft, produce } from 'immer';
import { messageOf } from '../errors';
import type { FrameRange, PaintStroke } from '../project/document';
import type { Sampled } from '../project/keying';
import { layersOf, uncarriedStrokes } from '../project/paint';
import type { Editor } from './editor';
import { IDLE } from './state';

/**
 * Gives each finished stroke its track, in the background. A track is worked out from the stroke, so adding it is
 * no step of undo. A stroke that undo brings back without one simply gets it again.
 */
export class PaintCarrier {
  private running?: Promise<void>;
  private isStopped = false;
  private readonly unsubscribe: () => void;

  constructor(
    private readonly editor: Editor,
    private readonly trackOf: (stroke: PaintStroke, shot: FrameRange) => Promise<Sampled[]>,
  ) {
    this.unsubscribe = editor.store.subscribe(({ project, toolState }, before) => {
      if (project !== before.project || toolState.is !== before.toolState.is) this.wake();
    });
    this.wake();
  }

  async settled(): Promise<void> {
    while (this.running) await this.running;
  }

  close(): void {
    this.isStopped = true;
    this.unsubscribe();
  }

  /** In mid-gesture there is none: the stroke is still growing, and taking the gesture back would lose its track. */
  private nextStroke(): ReturnType<typeof uncarriedStrokes>[number] | undefined {
    const { project, toolState } = this.editor.state;
    return this.isStopped || toolState.is !== IDLE.is ? undefined : uncarriedStrokes(project).at(-1);
  }

  private wake(): void {
    if (this.running || !this.nextStroke()) return;
    this.running = Promise.resolve()
      .then(() => this.carryOne())
      .catch((error: unknown) => {
        this.close();
        this.editor.set({ notice: `Paint cannot be carried through the shot: ${messageOf(error)}` });
      })
      .finally(() => {
        this.running = undefined;
        this.wake();
      });
  }

  private async carryOne(): Promise<void> {
    const next = this.nextStroke();
    const track = next && (await this.trackOf(next.stroke, next.shot));
    if (!track || !this.nextStroke()) return;
    const project = produce(this.editor.state.project, ({ shots }) => {
      for (const stroke of shots.flatMap(layersOf).flatMap(({ paint = [] }) => paint))
        if (stroke.id === next.stroke.id) castDraft(stroke).track = castDraft(track);
    });
    this.editor.set({ project });
  }
}
