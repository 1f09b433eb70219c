import { Sparkles } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { slider } from '@/lib/depth/params';
import { addImportedDepth } from '@/lib/editor/depth-edits';
import { USUAL_PACE } from '@/lib/learned/depth/paces';
import { depthPresets, INPUT_SIDES, presetForFile, type DepthSettings } from '@/lib/learned/depth/settings';
import { MAX_NAME_LENGTH } from '@/lib/limits';
import { shotRange } from '@/lib/project/document';
import { api, followJob, uploadFiles } from '../../api';
import { Button, Segmented, type Choice } from '../../ui/button';
import { jobProgress } from '../../ui/feedback';
import { fieldStyles, NumberField } from '../../ui/fields';
import { FileButton } from '../../ui/file-button';
import { Modal, ModalActions } from '../../ui/modal';
import { useWorkbench, type Workbench } from '../workbench';
import styles from './assistant.module.css';
import { useIsAssistantBusy } from './status';

const NUMBERS = {
  size: slider('Input size', [INPUT_SIDES.min, INPUT_SIDES.max], 518, {
    hint: 'A model with a fixed size overrides it',
    steps: 1,
    unit: ' px',
  }),
  multiple: slider('Multiple of', [1, 64], 14, {
    hint: 'Each side is rounded to a multiple of this',
    steps: 1,
  }),
};
const CHOICES: readonly [name: keyof DepthSettings, label: string, choices: Choice<string>[]][] = [
  [
    'fits',
    'Size is of',
    [
      { id: 'shorter', label: 'Shorter side' },
      { id: 'longer', label: 'Longer side' },
      { id: 'both', label: 'Both' },
    ],
  ],
  [
    'normalization',
    'Values',
    [
      { id: 'imagenet', label: 'ImageNet' },
      { id: 'signed', label: '−1 to 1' },
      { id: 'unit', label: '0 to 1' },
      { id: 'bytes', label: '0 to 255' },
    ],
  ],
  [
    'output',
    'Output',
    [
      { id: 'disparity', label: 'Disparity', hint: 'More is nearer' },
      { id: 'distance', label: 'Distance', hint: 'More is farther' },
    ],
  ],
];

/** The model runs in the browser, and its maps are then stored as any imported depth is. */
function estimate(
  { editor, assistant, autosave, projectId }: Workbench,
  file: File,
  settings: DepthSettings,
): void {
  const { frame, selection } = editor.state;
  assistant.run(`Running ${file.name}`, async ({ remote, signal, onProgress, report }) => {
    const shots = [shotRange(editor.state.project, frame)];
    const draft = {
      files: [file],
      settings: { ...settings, assumed: settings.output },
      pace: USUAL_PACE,
      shots,
    };
    const { maps, provider } = await remote.draftDepth(draft, onProgress);
    const files = maps.map((map, at) => new File([map], `${at}.png`));
    const title = 'Storing the depth';
    const upload = await uploadFiles(
      files,
      (bytes, total) => report({ title, detail: 'Copying…', share: bytes / total }),
      signal,
    );
    await autosave.flush();
    const job = await api.startDepthImport(projectId, { upload, frame, near: 'white' });
    signal.addEventListener('abort', () => void api.cancelJob(job.id).catch(() => undefined));
    const { result } = await followJob(job, (status) => report(jobProgress(title, status)));
    const name = `${file.name} on ${provider}`.slice(-MAX_NAME_LENGTH);
    if (result && !signal.aborted)
      addImportedDepth(editor, { ...result, name }, { frame, regionId: selection });
  });
}

export function DepthModel(): ReactNode {
  const workbench = useWorkbench();
  const [file, setFile] = useState<File>();
  const [preset, setPreset] = useState('');
  const [settings, setSettings] = useState(depthPresets[0].settings);
  function choosePreset(id: string): void {
    setPreset(id);
    setSettings(depthPresets.find((each) => each.id === id)?.settings ?? settings);
  }
  function chooseFile([chosen]: readonly File[]): void {
    setFile(chosen);
    choosePreset(presetForFile(chosen.name).id);
  }
  function run(chosen: File): void {
    estimate(workbench, chosen, settings);
    setFile(undefined);
  }
  return (
    <>
      <FileButton icon={Sparkles} picks="file" disabled={useIsAssistantBusy()} onFiles={chooseFile}>
        Use an ONNX model
      </FileButton>
      {file && (
        <Modal title="Depth from a model" width={500} onClose={() => setFile(undefined)}>
          <p>{file.name} will run in this browser, on every frame of this shot.</p>
          <div className={styles.form}>
            Kind
            <select
              className={fieldStyles.select}
              aria-label="Kind of model"
              value={preset}
              onChange={({ target }) => choosePreset(target.value)}
            >
              {[...depthPresets, { id: 'other', label: 'Another' }].map(({ id, label }) => (
                <option key={id} value={id}>
                  {label}
                </option>
              ))}
            </select>
            {preset === 'other' &&
              CHOICES.flatMap(([name, label, choices]) => [
                label,
                <Segmented
                  key={name}
                  {...{ label, choices }}
                  value={String(settings[name])}
                  onChange={(id) => setSettings({ ...settings, [name]: id })}
                />,
              ])}
          </div>
          {preset === 'other' && (
            <div>
              {(['size', 'multiple'] as const).map((name) => (
                <NumberField
                  key={name}
                  param={NUMBERS[name]}
                  value={settings[name]}
                  onChange={(value) => setSettings({ ...settings, [name]: Math.round(value) })}
                />
              ))}
            </div>
          )}
          <ModalActions>
            <Button isPrimary onClick={() => run(file)}>
              Run on this shot
            </Button>
          </ModalActions>
        </Modal>
      )}
    </>
  );
}
