import { messageOf } from '../errors';
import type { Editor } from './editor';
import { startFor } from './pending-edits';
import { selectedRegion, type EditorState } from './state';
import { changeOfClick, clickTool, type ClickState } from './tools/click';

/** A preview that is under way holds up a click, so none is begun while the pointer is on the move. */
const POINTER_REST_MS = 40;
/** The encoder is not run on every frame that the playhead passes. */
const FRAME_REST_MS = 200;

const isClicking = ({ tool, hasMaskModel, isPlaying }: EditorState): boolean =>
  tool === clickTool.id && hasMaskModel && !isPlaying;

/** Has the mask model get ready for the frame on show, and shows what a click under the pointer would make. */
export class ClickPreview {
  private readonly unsubscribe: () => void;
  private previewTimer?: ReturnType<typeof setTimeout>;
  private prepareTimer?: ReturnType<typeof setTimeout>;
  private running: Promise<void> = Promise.resolve();
  /** Raised by each change, which makes an answer under way stale. */
  private epoch = 0;

  constructor(private readonly editor: Editor) {
    this.unsubscribe = editor.store.subscribe((state, before) => {
      const hasChanged = (...names: (keyof EditorState)[]): boolean =>
        names.some((name) => state[name] !== before[name]);
      const isElsewhere = state.frame !== before.frame || isClicking(state) !== isClicking(before);
      if (isElsewhere) this.prepareSoon();
      if (
        isElsewhere ||
        (isClicking(state) && hasChanged('toolState', 'clickChoice', 'selection', 'project', 'pendingEdits'))
      )
        this.previewSoon(isElsewhere || hasChanged('selection', 'project'));
    });
    this.prepareSoon();
  }

  close(): void {
    this.unsubscribe();
    clearTimeout(this.previewTimer);
    clearTimeout(this.prepareTimer);
    this.epoch++;
  }

  private prepareSoon(): void {
    const { editor } = this;
    clearTimeout(this.prepareTimer);
    if (!isClicking(editor.state)) return;
    const { frame } = editor.state;
    this.prepareTimer = setTimeout(
      () =>
        this.inTurn(
          async () => void (frame === editor.state.frame && (await editor.outliner.prepareClicks(frame))),
        ),
      FRAME_REST_MS,
    );
  }

  private previewSoon(isOutdated: boolean): void {
    const { editor } = this;
    const { state } = editor;
    const tool = state.toolState as ClickState;
    const epoch = ++this.epoch;
    clearTimeout(this.previewTimer);
    const isHovering =
      isClicking(state) && state.pendingEdits.length === 0 && tool.is === 'idle' && tool.cursor !== undefined;
    const change = isHovering && changeOfClick(state, tool.cursor, tool.isAltHeld ?? false);
    if (state.clickPreview && (isOutdated || (!change && tool.is !== 'pressing')))
      editor.set({ clickPreview: undefined });
    if (!change) return;
    const show = async (): Promise<void> => {
      if (epoch !== this.epoch) return;
      const before = await startFor(state, {
        regionId: selectedRegion(state)?.id,
        frame: state.frame,
        change,
      });
      const clickPreview = await editor.outliner.preview(state.frame, change, before);
      if (epoch === this.epoch) editor.set({ clickPreview });
    };
    this.previewTimer = setTimeout(() => this.inTurn(show), POINTER_REST_MS);
  }

  private inTurn(work: () => Promise<void>): void {
    this.running = this.running
      .then(work)
      .catch((error: unknown) => this.editor.set({ notice: messageOf(error) }));
  }
}
