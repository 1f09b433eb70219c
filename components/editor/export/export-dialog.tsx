import { useState, type ReactNode } from 'react';
import type { ExportChoices } from '@/lib/editor/state';
import { trackingProgress } from '@/lib/editor/tracking';
import { CUE_FORMAT, DEFAULT_EXPORT } from '@/lib/pipeline/export-options';
import { layoutOf } from '@/lib/stereo/layouts';
import { Button } from '../../ui/button';
import { Alert, jobProgress, ProgressBar } from '../../ui/feedback';
import { CheckField } from '../../ui/fields';
import { Modal } from '../../ui/modal';
import { useEditor, useEditorState } from '../workbench';
import { ByteShares } from './byte-shares';
import { ExportSettings } from './export-settings';
import styles from './export.module.css';
import { FinishedExport } from './finished-export';
import { SampleScreen } from './sample-screen';
import { useExports } from './use-exports';
import { useSample } from './use-sample';

const FORMATS = [
  {
    id: CUE_FORMAT,
    label: 'Cue stream',
    summary: 'One ordinary H.264 file. It plays flat anywhere and in 3D in Relievo',
  },
  ...['sbs', 'half-sbs', 'anaglyph', 'depth', 'masks', 'masks-palette', 'masks-alpha'].map(layoutOf),
];

export function ExportDialog(): ReactNode {
  const editor = useEditor();
  const exporter = useExports();
  const choices = useEditorState((state) => state.exportChoices);
  const { range, footage } = useEditorState((state) => state.project);
  const untracked = useEditorState((state) => trackingProgress(state).left);
  const [keepsToRange, setKeepsToRange] = useState(true);
  const [wantsSample, setWantsSample] = useState(false);

  const chosen = { ...DEFAULT_EXPORT, ...choices };
  const choose = (change: ExportChoices): void => editor.set({ exportChoices: { ...choices, ...change } });
  const part = range && keepsToRange ? { from: range.first, to: range.last } : undefined;
  const isSampling = wantsSample && chosen.format === CUE_FORMAT;
  const { sample, running: sampling, error: sampleError } = useSample(isSampling ? chosen : undefined);

  return (
    <Modal title="Export" width={760} onClose={() => editor.set({ dialog: undefined })}>
      {!isSampling && (
        <div className={styles.formats} role="radiogroup" aria-label="Format">
          {FORMATS.map(({ id, label, summary }) => (
            <label key={id}>
              <input
                type="radio"
                name="format"
                checked={id === chosen.format}
                onChange={() => choose({ format: id })}
              />
              <strong>{label}</strong>
              <small>{summary}</small>
            </label>
          ))}
        </div>
      )}
      {sample && (
        <div className={styles.sample} aria-busy={sampling !== undefined}>
          <SampleScreen url={sample.url} />
          <ByteShares sample={sample} frameCount={part ? part.to - part.from + 1 : footage.frameCount} />
        </div>
      )}
      {!exporter.running && <ExportSettings chosen={chosen} onChange={choose} />}
      {exporter.running ? (
        <ProgressBar
          {...jobProgress('Exporting. You can close this and work on.', exporter.running)}
          onCancel={exporter.cancel}
        />
      ) : (
        <div className={styles.row}>
          {chosen.format === CUE_FORMAT && (
            <Button onClick={() => setWantsSample(!wantsSample)}>
              {wantsSample ? 'Back to formats' : 'Preview a sample'}
            </Button>
          )}
          {range && (
            <CheckField
              label={`Frames ${range.first} to ${range.last} only`}
              hint="From the in point to the out point"
              checked={keepsToRange}
              onChange={setKeepsToRange}
            />
          )}
          <Button isPrimary onClick={() => exporter.start({ ...chosen, ...part })}>
            Start export
          </Button>
        </div>
      )}
      {sampling && (
        <ProgressBar
          {...jobProgress('Encoding a sample from the playhead', sampling)}
          onCancel={() => setWantsSample(false)}
        />
      )}
      {untracked > 0 && (
        <Alert>
          Tracking has {untracked} masks still to make. An export started now has blended shapes in their
          place.
        </Alert>
      )}
      {sampleError && <Alert>{sampleError}</Alert>}
      {exporter.error && <Alert>{exporter.error}</Alert>}
      {exporter.exports.length > 0 && (
        <ul className={styles.finished} aria-label="Finished exports">
          {exporter.exports.map((file) => (
            <FinishedExport key={file.id} file={file} onRemove={() => exporter.remove(file.id)} />
          ))}
        </ul>
      )}
    </Modal>
  );
}
