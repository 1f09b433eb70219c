import { useEffect, useState } from 'react';
import { messageOf } from '@/lib/errors';
import type { JobStatus, Sample } from '@/lib/project/api';
import { api, followJob, urls } from '../../api';
import { useWorkbench } from '../workbench';
import { saveForExport } from './waiting-export';

export interface SampleState {
  readonly running?: JobStatus<Sample>;
  /** The last one made, which stays on show while the next is being made. */
  readonly sample?: Sample & { readonly url: string };
  readonly error?: string;
}

/** Keeps a sample from the playhead in step with `choices`, for as long as there are any. */
export function useSample(choices: object | undefined): SampleState {
  const { projectId, autosave, editor } = useWorkbench();
  const [state, setState] = useState<SampleState>({});
  const wanted = JSON.stringify(choices) as string | undefined;

  useEffect(() => {
    if (!wanted) return undefined;
    let isWanted = true;
    const show = (change: SampleState): unknown =>
      isWanted && setState(({ sample }) => ({ sample, ...change }));
    const starting = saveForExport(autosave).then(() =>
      isWanted
        ? api.startSample(projectId, { ...(JSON.parse(wanted) as object), from: editor.state.frame })
        : undefined,
    );
    async function follow(): Promise<void> {
      const started = await starting;
      if (!started) return;
      const { id, result } = await followJob(started, (running) => show({ running }));
      show(result ? { sample: { ...result, url: urls.sample(projectId, id) } } : {});
    }
    follow().catch((failure: unknown) => show({ error: messageOf(failure) }));
    return () => {
      isWanted = false;
      starting.then((job) => job && api.cancelJob(job.id)).catch(() => undefined);
    };
  }, [wanted, projectId, autosave, editor]);

  return wanted ? state : {};
}
