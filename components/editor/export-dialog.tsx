import { Download, Play, Trash2 } from 'lucide-react';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { trackingProgress } from '@/lib/editor/tracking';
import { CUE_FORMAT, DEFAULT_EXPORT } from '@/lib/pipeline/export-options';
import type { ExportSummary } from '@/lib/project/api';
import { layoutOf } from '@/lib/stereo/layouts';
import { urls } from '../api';
import { formatBytes, formatDate } from '../format';
import { Button, buttonStyles, IconButton, Segmented } from '../ui/button';
import { Alert, jobProgress, ProgressBar } from '../ui/feedback';
import { CheckField } from '../ui/fields';
import { Modal } from '../ui/modal';
import styles from './dialogs.module.css';
import { useExports } from './use-exports';
import { useEditor, useEditorState } from './workbench';

const FORMATS = [
  {
    id: CUE_FORMAT,
    label: 'Cue stream',
    summary: 'One ordinary H.264 file. It plays flat anywhere and in 3D in Relievo',
  },
  ...['sbs', 'half-sbs', 'anaglyph', 'depth', 'masks', 'masks-palette', 'masks-alpha'].map(layoutOf),
];
const QUALITIES = [
  { id: '26', label: 'Small', hint: 'CRF 26' },
  { id: String(DEFAULT_EXPORT.crf), label: 'High', hint: `CRF ${DEFAULT_EXPORT.crf}` },
  { id: '14', label: 'Master', hint: 'CRF 14' },
];
const ROI_STRENGTHS = [
  { id: '0', label: 'Even', hint: 'The same quality over the whole picture' },
  {
    id: String(DEFAULT_EXPORT.roi),
    label: 'Finer',
    hint: `${DEFAULT_EXPORT.roi} quantizer steps finer than the rest`,
  },
  { id: '6', label: 'Finest', hint: '6 quantizer steps finer than the rest' },
];
const TOLERANCES = [
  { id: '0', label: 'Exact', hint: 'Every pixel of every mask comes back' },
  { id: '1', label: '1 px', hint: 'Outlines may stray a pixel, for smaller cues' },
  { id: '2', label: '2 px', hint: 'Outlines may stray two pixels, for smaller cues still' },
];

function FinishedExport({ file, onRemove }: { file: ExportSummary; onRemove: () => void }): ReactNode {
  const { id, fileName, format, bytes, cueBytes, createdAt } = file;
  const cues = cueBytes > 0 ? `, of which ${formatBytes(cueBytes)} are cues` : '';
  return (
    <li>
      <div>
        <strong>{fileName}</strong>
        <small>
          {formatBytes(bytes) + cues} · {formatDate(createdAt)}
        </small>
      </div>
      {format === CUE_FORMAT && (
        <Link href={urls.player(id, fileName)} className={buttonStyles.button}>
          <Play size={14} aria-hidden /> Play in 3D
        </Link>
      )}
      <a href={urls.exportFile(id)} download={fileName} className={buttonStyles.button}>
        <Download size={14} aria-hidden /> Download
      </a>
      <IconButton icon={Trash2} label={`Delete ${fileName}`} onClick={onRemove} />
    </li>
  );
}

export function ExportDialog(): ReactNode {
  const editor = useEditor();
  const exporter = useExports();
  const [format, setFormat] = useState(CUE_FORMAT);
  const [crf, setCrf] = useState(String(DEFAULT_EXPORT.crf));
  const [roi, setRoi] = useState(String(DEFAULT_EXPORT.roi));
  const [tolerance, setTolerance] = useState(String(DEFAULT_EXPORT.tolerance));
  const range = useEditorState((state) => state.project.range);
  const [keepsToRange, setKeepsToRange] = useState(true);
  const untracked = useEditorState((state) => trackingProgress(state).left);
  const part = range && keepsToRange ? { from: range.first, to: range.last } : {};
  const options = { format, crf: Number(crf), roi: Number(roi), tolerance: Number(tolerance), ...part };
  return (
    <Modal title="Export" width={680} onClose={() => editor.set({ dialog: undefined })}>
      <div className={styles.formats} role="radiogroup" aria-label="Format">
        {FORMATS.map(({ id, label, summary }) => (
          <label key={id}>
            <input type="radio" name="format" checked={id === format} onChange={() => setFormat(id)} />
            <strong>{label}</strong>
            <small>{summary}</small>
          </label>
        ))}
      </div>
      {format === CUE_FORMAT && !exporter.running && (
        <div className={styles.startRow}>
          Regions of interest
          <Segmented label="Regions of interest" choices={ROI_STRENGTHS} value={roi} onChange={setRoi} />
          Outlines
          <Segmented label="Outlines" choices={TOLERANCES} value={tolerance} onChange={setTolerance} />
        </div>
      )}
      {exporter.running ? (
        <ProgressBar
          {...jobProgress('Exporting. You can close this and work on.', exporter.running)}
          onCancel={exporter.cancel}
        />
      ) : (
        <div className={styles.startRow}>
          Quality
          <Segmented label="Quality" choices={QUALITIES} value={crf} onChange={setCrf} />
          {range && (
            <CheckField
              label={`Frames ${range.first} to ${range.last} only`}
              hint="From the in point to the out point"
              checked={keepsToRange}
              onChange={setKeepsToRange}
            />
          )}
          <Button isPrimary onClick={() => exporter.start(options)}>
            Start export
          </Button>
        </div>
      )}
      {untracked > 0 && (
        <Alert>
          Tracking has {untracked} masks still to make. An export started now has blended shapes in their
          place.
        </Alert>
      )}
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
