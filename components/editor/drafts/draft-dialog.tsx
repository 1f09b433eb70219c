import { useCallback, useState, type ReactNode } from 'react';
import { messageOf } from '@/lib/errors';
import { paces, USUAL_PACE } from '@/lib/learned/depth/paces';
import { lengthOf, shotRange } from '@/lib/project/document';
import { api } from '../../api';
import { formatRoughly } from '../../format';
import { Button, Segmented } from '../../ui/button';
import { Alert } from '../../ui/feedback';
import { CheckField, fieldStyles } from '../../ui/fields';
import { FileButton } from '../../ui/file-button';
import { Modal, ModalActions } from '../../ui/modal';
import { useLoaded } from '../../ui/use-loaded';
import { useIsAssistantBusy } from '../assistant/status';
import { useWorkbench } from '../workbench';
import styles from './drafts.module.css';
import { ModelCard } from './model-card';
import { OwnModelFields, ownModelOf } from './own-model';
import { depthModels, draftInBrowser, draftOnServer, type DraftChoices, type OwnModel } from './start-draft';

const SCOPES = [
  { id: 'all', label: 'All shots' },
  { id: 'shot', label: 'This shot' },
] as const;

/** With the name of an installed model, each says how long it will take. */
function PaceChoice(props: {
  name?: string;
  frames: number;
  value: string;
  onChange: (id: string) => void;
}): ReactNode {
  const { name, frames, value, onChange } = props;
  const { width, height } = useWorkbench().editor.state.project.footage;
  const { value: seconds, error } = useLoaded(
    useCallback(
      async () => (name ? api.modelTimes(name, { width, height }) : undefined),
      [name, width, height],
    ),
  );
  return (
    <div className={styles.paces} role="radiogroup" aria-label="Pace">
      {paces.map(({ id, label, summary }) => (
        <label key={id}>
          <input type="radio" name="pace" checked={id === value} onChange={() => onChange(id)} />
          <strong>{label}</strong>
          <span className={styles.facts}>{summary}</span>
          {name && !error && <span>{seconds ? formatRoughly(frames * seconds[id]) : 'Timing…'}</span>}
        </label>
      ))}
    </div>
  );
}

export function DraftDialog(): ReactNode {
  const workbench = useWorkbench();
  const { editor } = workbench;
  const { project, frame } = editor.state;
  const models = useLoaded(depthModels);
  const isAssistantBusy = useIsAssistantBusy();
  const [name, setName] = useState<string>();
  const [own, setOwn] = useState<OwnModel>();
  const [pace, setPace] = useState(USUAL_PACE);
  const [scope, setScope] = useState<DraftChoices['scope']>('all');
  const [isInBrowser, setIsInBrowser] = useState(false);
  const [isStarting, setIsStarting] = useState(false);
  const [error, setError] = useState<string>();
  const listed = models.value ?? [];
  const stored = listed.find((each) => (name ? each.name === name : each.isInstalled)) ?? listed.at(0);
  const model = own ?? (stored?.isInstalled ? stored : undefined);
  const frames = scope === 'all' ? project.footage.frameCount : lengthOf(shotRange(project, frame));
  const close = (): void => editor.set({ dialog: undefined });

  function start(choices: DraftChoices): void {
    if (isInBrowser) {
      draftInBrowser(workbench, choices);
      return close();
    }
    setError(undefined);
    setIsStarting(true);
    draftOnServer(workbench, choices)
      .then(close, (failure: unknown) => setError(messageOf(failure)))
      .finally(() => setIsStarting(false));
  }

  return (
    <Modal title="Draft depth" width={560} onClose={close}>
      <p>A model estimates the depth of every frame, for you to correct. No footage leaves this machine.</p>
      {(error ?? models.error) && <Alert>{error ?? models.error}</Alert>}
      {!own && listed.length > 1 && (
        <select
          className={fieldStyles.select}
          aria-label="Model"
          value={stored?.name}
          onChange={({ target }) => setName(target.value)}
        >
          {listed.map((each) => (
            <option key={each.name} value={each.name}>
              {each.label}
            </option>
          ))}
        </select>
      )}
      {own ? (
        <div className={styles.card}>
          <strong>{own.files.map((file) => file.name).join(', ')}</strong>
          <OwnModelFields key={own.files.map((file) => file.name).join()} model={own} onChange={setOwn} />
        </div>
      ) : (
        stored && <ModelCard key={stored.name} model={stored} after={models.after} />
      )}
      {project.footage.frameCount > 1 && (
        <PaceChoice
          key={stored?.name}
          name={model === stored && !isInBrowser ? stored?.name : undefined}
          frames={frames}
          value={pace}
          onChange={setPace}
        />
      )}
      <div className={styles.actions}>
        {project.shots.length > 1 && (
          <Segmented label="Frames" choices={SCOPES} value={scope} onChange={setScope} />
        )}
        <CheckField
          label="Run in this browser"
          hint="On its GPU, if it has WebGPU. The tab must then stay open until the draft is whole"
          checked={isInBrowser}
          onChange={setIsInBrowser}
        />
      </div>
      <ModalActions>
        <FileButton picks="files" onFiles={(files) => setOwn(ownModelOf(files))}>
          Use your own model
        </FileButton>
        <Button
          isPrimary
          disabled={!model || isStarting || (isInBrowser && isAssistantBusy)}
          onClick={() => model && start({ model, pace, scope })}
        >
          {isStarting ? 'Starting…' : 'Start'}
        </Button>
      </ModalActions>
    </Modal>
  );
}
