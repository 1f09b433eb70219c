import type { ReactNode } from 'react';
import type { ExportChoices } from '@/lib/editor/state';
import type { Chosen } from '@/lib/settings/export-dialog';
import { DEFAULT_EXPORT } from '@/lib/settings/export-options';
import { CUE_FORMAT } from '@/lib/settings/export-schema';
import { exportPresets, photoPresets } from '@/lib/settings/export-presets';
import { layouts } from '@/lib/stereo/layouts';
import { SMOOTH_WIGGLE } from '@/lib/stereo/layouts/smooth-wiggle';
import { fieldStyles } from '../../ui/fields';
import styles from './export.module.css';

const CUE_STREAM = {
  id: CUE_FORMAT,
  label: 'Cue stream',
  summary: 'One H.264 file that plays flat anywhere, and in 3D on the web',
  options: { format: CUE_FORMAT, crf: DEFAULT_EXPORT.crf },
};
const FORMATS = [CUE_STREAM, ...layouts];

/** A preset to start from, and then any format. */
export function FormatPicker({
  chosen,
  isPhoto,
  onChange,
}: {
  chosen: Chosen;
  isPhoto: boolean;
  onChange: (change: ExportChoices) => void;
}): ReactNode {
  const presets: readonly (Omit<typeof CUE_STREAM, 'options'> & { options: ExportChoices })[] = isPhoto
    ? photoPresets
    : [CUE_STREAM, ...exportPresets];
  const fitting = presets.filter(({ options }) => options.format === chosen.format);
  const preset =
    fitting.find(({ options }) =>
      isPhoto ? options.extension === chosen.extension : options.crf === chosen.crf,
    ) ?? fitting.at(-1);
  return (
    <>
      <div className={styles.formats} role="radiogroup" aria-label="Made for">
        {presets.map(({ id, label, summary, options }) => (
          <label key={id}>
            <input type="radio" name="place" checked={id === preset?.id} onChange={() => onChange(options)} />
            <strong>{label}</strong>
            <small>{summary}</small>
          </label>
        ))}
      </div>
      <div className={styles.format}>
        Format
        <select
          className={fieldStyles.select}
          aria-label="Format"
          value={chosen.format}
          onChange={({ target }) => onChange({ format: target.value })}
        >
          {FORMATS.filter(({ id }) => isPhoto || id !== SMOOTH_WIGGLE).map(({ id, label }) => (
            <option key={id} value={id}>
              {label}
            </option>
          ))}
        </select>
        <small>{FORMATS.find(({ id }) => id === chosen.format)?.summary}</small>
      </div>
    </>
  );
}
