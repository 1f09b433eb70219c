import { proxy } from 'comlink';
import type { Editor } from '@/lib/editor/editor';
import { maskIdsOf, type Project } from '@/lib/project/document';
import { hasSameDepth } from '@/lib/project/shot-settings';
import type { ProjectUpdate, TrackedOn } from '@/lib/workers/project-frames';

/** Workers keep no tracked masks. They ask the page for a frame's. */
export function trackedFrom(editor: Editor): TrackedOn {
  return proxy<TrackedOn>((spans, frame) => editor.assets.tracks.on(spans, frame));
}

/** For one worker: each call gives what has changed since the last, if anything has. */
export function projectUpdates(editor: Editor): () => ProjectUpdate | undefined {
  const sentMasks = new Set<string>();
  let sent: Project | undefined;
  let seenTracked = 0;
  let seenDrafted = 0;
  return () => {
    const { project, draftedCount } = editor.state;
    const hasArrived = editor.assets.tracks.log.length > seenTracked || draftedCount > seenDrafted;
    if (project === sent && !hasArrived) return undefined;
    const changesDepth = !sent || hasArrived || !hasSameDepth(project, sent);
    const unsent = changesDepth ? [...maskIdsOf(project)].filter((id) => !sentMasks.has(id)) : [];
    for (const id of unsent) sentMasks.add(id);
    seenTracked = editor.assets.tracks.log.length;
    seenDrafted = draftedCount;
    sent = project;
    return { project, masks: editor.assets.masks.texts(unsent), changesDepth };
  };
}
