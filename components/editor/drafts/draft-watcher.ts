import { createStore } from 'zustand/vanilla';
import type { Editor } from '@/lib/editor/editor';
import type { DraftStatus } from '@/lib/project/api';
import { api } from '../../api';

const POLL_MS = 500;

/** Follows a project's unfinished drafts on the server, and tells the editor as their maps arrive. */
export class DraftWatcher {
  readonly status = createStore<{ drafts: readonly DraftStatus[] }>(() => ({ drafts: [] }));
  private timer?: ReturnType<typeof setTimeout>;
  private seen = '';
  /** Raised by each look, so that only the latest goes on. */
  private epoch = 0;
  private latest = Promise.resolve();

  constructor(
    private readonly editor: Editor,
    private readonly projectId: string,
  ) {
    void this.look();
  }

  /** With `hasBegun`, a draft has been started, which may be over before it is first seen. It resolves once the latest look has been answered. */
  async look(hasBegun = false): Promise<void> {
    let awaited;
    for (this.latest = this.ask(hasBegun); awaited !== this.latest;) await (awaited = this.latest);
  }

  close(): void {
    this.epoch++;
    clearTimeout(this.timer);
  }

  private async ask(hasBegun: boolean): Promise<void> {
    const epoch = ++this.epoch;
    clearTimeout(this.timer);
    if (hasBegun) {
      this.seen = 'begun';
      this.editor.set({ isDrafting: true });
    }
    // A draft goes on when the server is back.
    const drafts = await api.drafts(this.projectId).catch(() => undefined);
    if (epoch !== this.epoch) return;
    if (drafts) this.take(drafts);
    if (!drafts || this.editor.state.isDrafting) this.timer = setTimeout(() => void this.look(), POLL_MS);
  }

  private take(drafts: readonly DraftStatus[]): void {
    const { editor } = this;
    const seen = drafts.map(({ id, done }) => `${id} ${done}`).join();
    this.status.setState({ drafts });
    editor.set({
      isDrafting: drafts.some(({ running }) => running),
      draftedCount: editor.state.draftedCount + Number(seen !== this.seen),
    });
    this.seen = seen;
  }
}
