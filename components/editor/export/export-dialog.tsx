import { useEffect, useRef, useState, type ReactNode, type RefObject } from 'react';
import type { ExportChoices } from '@/lib/editor/state';
import { trackingProgress } from '@/lib/editor/tracking';
import { settingsFor, settledChoices } from '@/lib/settings/export-dialog';
import { CUE_FORMAT } from '@/lib/settings/export-schema';
import { Button } from '../../ui/button';
import { Alert, jobProgress, ProgressBar } from '../../ui/feedback';
import { CheckField } from '../../ui/fields';
import { Modal } from '../../ui/modal';
import { useEditor, useEditorState } from '../workbench';
import { ByteShares } from './byte-shares';
import { ExportSettings } from './export-settings';
import styles from './export.module.css';
import { FinishedExport } from './finished-export';
import { FormatPicker } from './format-picker';
import { SampleScreen } from './sample-screen';
import { useExports } from './use-exports';
import { useSample } from './use-sample';
import { unfinishedWork } from './waiting-export';

/** In a short window, the export that has just been made would lie below the dialog's edge. */
function useNewestInView(isRunning: boolean, newestId?: string): RefObject<HTMLUListElement | null> {
  const list = useRef<HTMLUListElement>(null);
  const hasRun = useRef(false);
  useEffect(() => {
    hasRun.current ||= isRunning;
    if (hasRun.current && !isRunning) list.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }, [isRunning, newestId]);
  return list;
}

export function ExportDialog(): ReactNode {
  const editor = useEditor();
  const exporter = useExports();
  const finished = useNewestInView(Boolean(exporter.running), exporter.exports.at(0)?.id);
  const { stopped } = exporter;
  const choices = useEditorState((state) => state.exportChoices);
  const { range, footage } = useEditorState((state) => state.project);
  const untracked = useEditorState((state) => trackingProgress(state).left);
  const unfinished = useEditorState(unfinishedWork);
  const isWaiting = useEditorState(({ waitingExport }) => waitingExport !== undefined);
  const [waits, setWaits] = useState(true);
  const [keepsToRange, setKeepsToRange] = useState(true);
  const [wantsSample, setWantsSample] = useState(false);

  const part = range && keepsToRange ? { from: range.first, to: range.last } : undefined;
  const frameCount = part ? part.to - part.from + 1 : footage.frameCount;
  const chosen = settledChoices(choices, frameCount);
  const choose = (change: ExportChoices): void =>
    editor.set({ exportChoices: { ...(frameCount === 1 ? chosen : choices), ...change } });
  function start(): void {
    if (unfinished && waits) editor.set({ waitingExport: { ...chosen, ...part }, isTrackingOn: true });
    else exporter.start({ ...chosen, ...part });
  }
  const isSampling = wantsSample && chosen.format === CUE_FORMAT;
  const { sample, running: sampling, error: sampleError } = useSample(isSampling ? chosen : undefined);

  return (
    <Modal title="Export" width={760} onClose={() => editor.set({ dialog: undefined })}>
      {!isSampling && <FormatPicker chosen={chosen} isPhoto={frameCount === 1} onChange={choose} />}
      {sample && (
        <div className={styles.sample} aria-busy={sampling !== undefined}>
          <SampleScreen url={sample.url} />
          <ByteShares sample={sample} frameCount={frameCount} />
        </div>
      )}
      {!exporter.running && !isWaiting && (
        <ExportSettings
          chosen={chosen}
          settings={settingsFor(chosen, frameCount, exporter.subtitles)}
          onChange={choose}
        />
      )}
      {exporter.running ? (
        <ProgressBar
          {...jobProgress('Exporting. You can close this and work on.', exporter.running)}
          onCancel={exporter.cancel}
        />
      ) : isWaiting ? (
        <div className={styles.row} role="status">
          The export starts when {unfinished ?? 'saving'} has finished. You can close this and work on, but
          keep the tab open.
          <Button onClick={() => editor.set({ waitingExport: undefined })}>Cancel</Button>
        </div>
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
          {unfinished && (
            <CheckField
              label={`Wait for ${unfinished} to finish`}
              hint="The export then starts by itself, from the project as it is by then"
              checked={waits}
              onChange={setWaits}
            />
          )}
          <Button isPrimary onClick={start}>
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
      {untracked > 0 && !waits && (
        <Alert>
          Tracking has {untracked} masks still to make. An export started now has blended shapes in their
          place.
        </Alert>
      )}
      {sampleError && <Alert>{sampleError}</Alert>}
      {exporter.notices.length > 0 && <Alert>{exporter.notices.join(' ')}</Alert>}
      {stopped && (
        <Alert>
          {stopped.error}
          <Button onClick={() => exporter.resume(stopped.id)}>Go on</Button>
          <Button onClick={() => exporter.remove(stopped.id)}>Give it up</Button>
        </Alert>
      )}
      {exporter.error && <Alert>{exporter.error}</Alert>}
      {exporter.exports.length > 0 && (
        <ul ref={finished} className={styles.finished} aria-label="Finished exports">
          {exporter.exports.map((file) => (
            <FinishedExport
              key={file.id}
              file={file}
              frameCount={footage.frameCount}
              onRemove={() => exporter.remove(file.id)}
            />
          ))}
        </ul>
      )}
    </Modal>
  );
}
