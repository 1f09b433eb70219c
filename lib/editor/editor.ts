import { castDraft, produce, type Draft } from 'immer';
import { createStore, type StoreApi } from 'zustand/vanilla';
import { messageOf } from '../errors';
import { clamp } from '../image/geometry';
import { shotAt, shotIndexAt, type Project, type Region, type Shot } from '../project/document';
import type { Assets } from '../project/assets';
import { forgetLast, record, stepBack, stepForward, type History, type UndoStep } from './history';
import type { OutlinerCalls } from '../authoring/outliner';
import { IDLE, initialState, type EditorState, type ToolSettings } from './state';
import type { ToolInput } from './tool-input';
import { viewModeOf } from '../authoring/view-modes';

/** Something the artist can do. Buttons, tooltips, keys and the shortcut sheet all come from these. */
export interface Command {
  readonly id: string;
  readonly label: string;
  /** Such as `Mod+Shift+Z`. Mod is Ctrl or Cmd. */
  readonly keys: readonly string[];
  isEnabled?(state: EditorState): boolean;
  run(editor: Editor): void;
}

/** It has no React in it. It starts, and rests, in `{ is: 'idle' }`. */
export interface ToolMachine<State extends { readonly is: string } = { readonly is: string }> {
  /** It works on the source's pixels, so picking it leaves a stereo view. */
  readonly needsSource: boolean;
  /** Its work shows only in depth, so picking it leaves a view that has none. */
  readonly needsDepth?: boolean;
  step(state: State, input: ToolInput, editor: Editor): State | Promise<State>;
}

export interface EditOptions {
  /** Edits that pass the same object are one undo step. */
  readonly gesture?: object;
  readonly frame?: number;
  /** For edits of the shots themselves, which must take locked regions along. */
  readonly ignoresLocks?: boolean;
}

/** A locked region whose outlines or depth an edit would change. */
function lockBrokenBy(before: Shot, after: Shot): Region | undefined {
  return before.regions.find(
    ({ id, isLocked, depth, keyframes }) =>
      isLocked &&
      !after.regions.some(
        (region) => region.id === id && region.depth === depth && region.keyframes === keyframes,
      ),
  );
}

/** The whole editor but for its looks: state, history, and the active tool. */
export class Editor {
  readonly store: StoreApi<EditorState>;
  private readonly inputs: (ToolInput | (() => void))[] = [];
  private draining?: Promise<void>;

  constructor(
    project: Project,
    readonly assets: Assets,
    readonly outliner: OutlinerCalls,
    private readonly toolOf: (id: string) => ToolMachine,
  ) {
    this.store = createStore(() => initialState(project, assets));
  }

  get state(): EditorState {
    return this.store.getState();
  }

  set(change: Partial<EditorState>): void {
    this.store.setState(change);
  }

  changeSettings(change: Partial<ToolSettings>): void {
    this.set({ settings: { ...this.state.settings, ...change } });
  }

  run(command: Command): void {
    try {
      if (command.isEnabled?.(this.state) ?? true) command.run(this);
    } catch (error) {
      this.set({ notice: messageOf(error) });
    }
  }

  edit(
    label: string,
    change: (project: Draft<Project>) => void,
    { gesture, frame = this.state.frame, ignoresLocks }: EditOptions = {},
  ): void {
    const { project: before, history } = this.state;
    const after = produce(before, (draft) => void change(castDraft(draft)));
    const locked = ignoresLocks ? undefined : lockBrokenBy(shotAt(before, frame), shotAt(after, frame));
    if (locked) this.set({ notice: `${locked.name} is locked. Unlock it to change it.` });
    else if (after !== before)
      this.set({ project: after, history: record(history, { label, frame, before, after, gesture }) });
  }

  editShot(label: string, change: (shot: Draft<Shot>) => void, options: EditOptions = {}): void {
    const index = shotIndexAt(this.state.project, options.frame ?? this.state.frame);
    this.edit(label, (project) => change(project.shots[index]), options);
  }

  /** Takes back a gesture's edits and leaves no trace of them. */
  rollBack(gesture: object): void {
    const { history } = this.state;
    const last = history.done.at(-1);
    if (last?.gesture === gesture) this.set({ project: last.before, history: forgetLast(history) });
  }

  /** In mid-gesture this takes back the gesture's last part, and with an edit pending, that edit. */
  undo(): void {
    this.afterInput(() => {
      const { toolState, pendingEdits, history } = this.state;
      if (toolState.is !== IDLE.is) this.inputs.unshift({ type: 'undo' });
      else if (pendingEdits.length > 0) this.set({ pendingEdits: pendingEdits.slice(0, -1) });
      else this.restore(history.done.at(-1), 'before', stepBack(history));
    });
  }

  redo(): void {
    this.afterInput(() => {
      const { toolState, history } = this.state;
      if (toolState.is === IDLE.is) this.restore(history.undone.at(-1), 'after', stepForward(history));
    });
  }

  /** The frame never changes in the middle of a gesture. */
  goTo(frame: number | ((current: number) => number)): void {
    this.afterInput(() => {
      const { toolState, project } = this.state;
      if (toolState.is !== IDLE.is)
        return this.set({ notice: 'Finish this outline first, or cancel it with Esc.' });
      const wanted = typeof frame === 'number' ? frame : frame(this.state.frame);
      this.set({
        frame: clamp(Math.round(wanted), 0, project.footage.frameCount - 1),
        isPlaying: false,
        toolState: IDLE,
      });
    });
  }

  setPlaying(isPlaying: boolean, speed = 1): void {
    this.afterInput(() => {
      const { toolState, project } = this.state;
      if (toolState.is === IDLE.is)
        this.set({
          isPlaying: isPlaying && project.footage.frameCount > 1,
          speed,
          ...(isPlaying && { showsBoard: false }),
        });
    });
  }

  select(selection?: string): void {
    if (selection !== this.state.selection) this.set({ selection, pickedCorner: undefined });
  }

  setViewMode(viewMode: string): void {
    const keepsFraming = viewModeOf(viewMode).span === viewModeOf(this.state.viewMode).span;
    this.set({ viewMode, showsBoard: false, viewport: keepsFraming ? this.state.viewport : undefined });
  }

  pickTool(tool: string): void {
    this.afterInput(() => {
      if (tool === this.state.tool) return;
      const switchOver = (): void => {
        this.set({ tool, toolState: IDLE });
        // Outlines are drawn on the source's pixels, which stereo views have moved.
        if (this.toolOf(tool).needsSource && viewModeOf(this.state.viewMode).isStereo)
          this.setViewMode('source');
        if (this.toolOf(tool).needsDepth && !viewModeOf(this.state.viewMode).needsDepth)
          this.setViewMode('relief');
      };
      if (this.state.toolState.is === IDLE.is) switchOver();
      else this.inputs.unshift({ type: 'cancel' }, switchOver);
    });
  }

  /** Tools may wait on a worker, so input is queued. Of moves that pile up, only the last is kept. */
  input(input: ToolInput): void {
    const waiting = this.inputs.at(-1);
    if (input.type === 'move' && typeof waiting === 'object' && waiting.type === 'move') this.inputs.pop();
    if (input.type === 'press') this.set({ isPlaying: false, notice: undefined });
    this.inputs.push(input);
    this.drain();
  }

  /** Resolves once all input so far has been dealt with. */
  async settled(): Promise<void> {
    while (this.draining) await this.draining;
  }

  private afterInput(action: () => void): void {
    this.inputs.push(action);
    this.drain();
  }

  private drain(): void {
    if (this.draining) return;
    for (let next = this.inputs.shift(); next; next = this.inputs.shift()) {
      const stepped =
        typeof next === 'function'
          ? next()
          : this.toolOf(this.state.tool).step(this.state.toolState, next, this);
      if (stepped instanceof Promise) {
        this.draining = stepped
          .then((toolState) => this.set({ toolState }))
          .catch((error: unknown) => this.set({ notice: messageOf(error) }))
          .finally(() => {
            this.draining = undefined;
            this.drain();
          });
        return;
      }
      if (stepped) this.set({ toolState: stepped });
    }
  }

  private restore(step: UndoStep | undefined, side: 'before' | 'after', history: History): void {
    if (step)
      this.set({
        project: step[side],
        history,
        frame: step.frame,
        isPlaying: false,
        pickedCorner: undefined,
      });
  }
}
