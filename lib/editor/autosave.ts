import { createStore } from 'zustand/vanilla';
import { messageOf } from '../errors';
import type { SaveReply, SaveRequest, StoredProject } from '../project/api';
import { maskIdsOf, newId, type Project } from '../project/document';
import { trackedText } from '../project/tracks';
import type { Editor } from './editor';
import type { Journal } from './journal';

export type SaveStatus =
  | { readonly is: 'saved' | 'saving' }
  | { readonly is: 'failing'; readonly cause: string }
  /** Another editor has saved since this one loaded. */
  | { readonly is: 'conflict'; readonly revision: number };

const DELAY_MS = 300;
/** Tracked frames come in a stream, and can be worked out again, so they go in batches. */
const TRACKS_DELAY_MS = 2000;
const RETRY_MS = 2000;

/** Saves soon after each edit. Until the server has an edit, the journal holds it. */
export class Autosave {
  readonly status = createStore<SaveStatus>(() => ({ is: 'saved' }));
  private readonly savedBy = newId();
  private saved: Project;
  private savedMasks: Set<string>;
  private savedTrackedCount = 0;
  private revision: number;
  private timer?: ReturnType<typeof setTimeout>;
  private queue = Promise.resolve();
  private readonly unsubscribe: () => void;

  constructor(
    private readonly editor: Editor,
    stored: StoredProject,
    private readonly send: (request: SaveRequest) => Promise<SaveReply>,
    private readonly journal: Journal,
  ) {
    this.saved = editor.state.project;
    this.savedMasks = new Set(Object.keys(stored.masks));
    editor.assets.tracks.noteSaved(this.saved, editor.assets.tracks.unsavedFor(this.saved));
    this.revision = stored.revision;
    this.unsubscribe = editor.store.subscribe(({ project, trackedCount }, before) => {
      if (trackedCount !== before.trackedCount && this.timer === undefined) this.saveIn(TRACKS_DELAY_MS);
      if (project === before.project) return;
      if (this.status.getState().is === 'saved') this.report({ is: 'saving' });
      this.saveIn(DELAY_MS);
    });
    this.recover(stored);
  }

  /** Resolves once a save of the project as it is now has been tried. */
  flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.writeJournal();
    return (this.queue = this.queue.then(() => this.save()));
  }

  /** Synchronous, so that it can run as the page goes away. */
  writeJournal(): void {
    const { project } = this.editor.state;
    if (project === this.saved) return;
    // Every mask goes in if there is room, as another editor may drop some from the server meanwhile.
    const request = this.request();
    if (!this.journal.write({ ...request, masks: this.editor.assets.masks.texts(maskIdsOf(project)) }))
      this.journal.write(request);
  }

  /** Ends a conflict by saving over the other editor's work. */
  overwrite(): Promise<void> {
    const status = this.status.getState();
    if (status.is === 'conflict') this.revision = status.revision;
    this.report({ is: 'saving' });
    return this.flush();
  }

  /** Ends a conflict by giving up this editor's unsaved work. The page must then load the project again. */
  abandon(): void {
    this.saved = this.editor.state.project;
    this.journal.clear(this.savedBy);
  }

  async close(): Promise<void> {
    this.unsubscribe();
    await this.flush();
    clearTimeout(this.timer);
  }

  /** Takes up edits that an earlier page made but did not get to save. */
  private recover(stored: StoredProject): void {
    const unsaved = this.journal.read();
    if (!unsaved) return;
    this.editor.assets.masks.addTexts(unsaved.masks);
    if (unsaved.savedBy !== stored.savedBy) this.revision = unsaved.baseRevision;
    this.editor.set({ project: unsaved.project });
    this.writeJournal();
    this.journal.clear(unsaved.savedBy);
  }

  private request(): SaveRequest {
    const { project } = this.editor.state;
    const masks = this.editor.assets.masks.texts(
      [...maskIdsOf(project)].filter((id) => !this.savedMasks.has(id)),
    );
    return { project, masks, tracked: [], baseRevision: this.revision, savedBy: this.savedBy };
  }

  private async save(): Promise<void> {
    if (this.status.getState().is === 'conflict') return;
    try {
      do {
        const { project, trackedCount, assets } = this.editor.state;
        if (project === this.saved && trackedCount === this.savedTrackedCount) break;
        const request = this.request();
        const tracked = assets.tracks.unsavedFor(project);
        const reply = await this.send({
          ...request,
          tracked: tracked.map(trackedText),
        });
        if (reply.outcome === 'conflict') return this.report({ is: 'conflict', revision: reply.revision });
        if (reply.outcome === 'masksMissing') {
          for (const id of reply.ids) this.savedMasks.delete(id);
          continue;
        }
        this.saved = request.project;
        this.savedMasks = maskIdsOf(request.project);
        this.revision = reply.revision;
        assets.tracks.noteSaved(project, tracked);
        this.savedTrackedCount = trackedCount;
      } while (this.editor.state.project !== this.saved);
      this.journal.clear(this.savedBy);
      this.report({ is: 'saved' });
    } catch (error) {
      this.report({ is: 'failing', cause: messageOf(error) });
      this.saveIn(RETRY_MS);
    }
  }

  private saveIn(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.flush(), delay);
  }

  private report(status: SaveStatus): void {
    this.status.setState(status, true);
  }
}
