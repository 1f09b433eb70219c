import { Download, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { messageOf } from '@/lib/errors';
import { USUAL_PACE } from '@/lib/learned/depth/paces';
import type { DraftStatus } from '@/lib/project/api';
import { api } from '../../api';
import { Button } from '../../ui/button';
import { Alert, jobProgress, ProgressBar } from '../../ui/feedback';
import { useJob } from '../../ui/use-job';
import { useLoaded } from '../../ui/use-loaded';
import { PanelSection } from '../panel-section';
import { useEditor, useEditorState, useWorkbench } from '../workbench';
import styles from './drafts.module.css';
import { ModelFacts } from './model-card';
import { depthModels, draftOnServer } from './start-draft';

export function DraftButton(): ReactNode {
  const editor = useEditor();
  return (
    <Button icon={Sparkles} onClick={() => editor.set({ dialog: 'draft' })}>
      Draft depth
    </Button>
  );
}

/** With no model yet, one click gets the first and drafts with it. */
function Offer(): ReactNode {
  const workbench = useWorkbench();
  const { editor } = workbench;
  const { value: models } = useLoaded(depthModels);
  const model = models?.[0];
  const job = useJob(() => {
    if (model)
      draftOnServer(workbench, { model, pace: USUAL_PACE, scope: 'all' }).catch((failure: unknown) =>
        editor.set({ notice: messageOf(failure) }),
      );
  });
  // With one, Draft all shots uses it.
  if (!model || models.some(({ isInstalled }) => isInstalled)) return undefined;
  return (
    <PanelSection title="First draft">
      <div className={styles.offer}>
        {job.error && <Alert>{job.error}</Alert>}
        {job.progress ? (
          <ProgressBar {...job.progress} onCancel={job.cancel} />
        ) : (
          <>
            <Button
              icon={Download}
              onClick={() => job.start('Downloading', () => api.installModel(model.name))}
            >
              Get {model.label}
            </Button>
            <ModelFacts model={model} />
            <span className={styles.facts}>
              It gives far better depth than the built-in guess. No footage leaves this machine.
            </span>
          </>
        )}
      </div>
    </PanelSection>
  );
}

function Unfinished({ draft: { id, done, total, running, error } }: { draft: DraftStatus }): ReactNode {
  const { editor, drafts, projectId } = useWorkbench();
  const after = (change: Promise<void>, hasBegun = false): void =>
    void change.then(
      () => drafts.look(hasBegun),
      (failure: unknown) => editor.set({ notice: messageOf(failure) }),
    );
  if (running)
    return (
      <div className={styles.offer}>
        <ProgressBar {...jobProgress('Depth', running)} onCancel={() => after(api.cancelJob(running.id))} />
        {running.notices.map((notice) => (
          <Alert key={notice}>{notice}</Alert>
        ))}
      </div>
    );
  return (
    <div className={styles.offer}>
      <Alert>
        The draft stopped at {done} of {total} frames. {error}
      </Alert>
      <Button onClick={() => after(api.resumeDraft(projectId, id), true)}>Go on drafting</Button>
    </div>
  );
}

/** The offer of a first draft, until the artist has any depth or outlines, and then the drafts that are unfinished. */
export function DraftSection(): ReactNode {
  const depths = useEditorState(({ project }) => project.depths);
  const isUntouched = useEditorState(({ project }) =>
    project.shots.every(({ regions }) => regions.length === 0),
  );
  // The steps then show the progress.
  const hasJob = useEditorState(({ filmJob }) => filmJob !== undefined);
  const isChoosing = useEditorState(({ dialog }) => dialog === 'draft');
  const { drafts } = useStore(useWorkbench().drafts.status);
  const unfinished = drafts.filter(({ id }) => depths?.some((depth) => depth.id === id));
  // The dialog may install or remove a model, so the offer is made afresh after it.
  if (hasJob) return null;
  if (!depths?.length) return isUntouched && <Offer key={String(isChoosing)} />;
  return (
    unfinished.length > 0 && (
      <PanelSection title="First draft">
        {unfinished.map((draft) => (
          <Unfinished key={draft.id} draft={draft} />
        ))}
      </PanelSection>
    )
  );
}
