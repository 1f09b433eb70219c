import type { Editor } from '@/lib/editor/editor';
import { maskIdsOf, type Project } from '@/lib/project/document';
import type { ProjectUpdate } from '@/lib/workers/project-frames';

function hasSameDepth(a: Project, b: Project): boolean {
  const partsOf = ({ shots, depths, bars }: Project): unknown[] => [
    shots.length,
    depths,
    bars,
    ...shots.flatMap(({ start, background, regions }) => [start, background, regions]),
  ];
  const others = partsOf(b);
  return partsOf(a).every((part, at) => part === others[at]);
}

/** For one worker: each call gives what has changed since the last, if anything has. */
export function projectUpdates(editor: Editor): () => ProjectUpdate | undefined {
  const sentMasks = new Set<string>();
  let sent: Project | undefined;
  let sentTracked = 0;
  return () => {
    const { project } = editor.state;
    const tracked = editor.assets.tracks.log.slice(sentTracked);
    if (project === sent && tracked.length === 0) return undefined;
    const unsent = [...maskIdsOf(project)].filter((id) => !sentMasks.has(id));
    const changesDepth = !sent || tracked.length > 0 || !hasSameDepth(project, sent);
    for (const id of unsent) sentMasks.add(id);
    sentTracked += tracked.length;
    sent = project;
    return { project, masks: editor.assets.masks.texts(unsent), tracked, changesDepth };
  };
}
