import { Fragment, type ReactNode } from 'react';
import type { ExportChoices } from '@/lib/editor/state';
import { codecExtensions } from '@/lib/codec/video-names';
import type { ExportOptions } from '@/lib/settings/export-options';
import { CUE_FORMAT, exportSchema, type ExportField } from '@/lib/settings/export-schema';
import { layoutOf } from '@/lib/stereo/layouts';
import { Segmented } from '../../ui/button';
import styles from './export.module.css';

type Chosen = ExportOptions & { readonly extension: string };
type ExportSetting = NonNullable<ExportField['dialog']> & { readonly name: keyof Chosen };

/** Those that have an effect on the chosen kind of file. */
function namesFor({ format, codec, extension }: Chosen): (keyof Chosen)[] {
  if (format === CUE_FORMAT) return ['crf', 'roi', 'tolerance', 'contours', 'extension'];
  const { packing, showsEyes } = layoutOf(format);
  const isVideo = codecExtensions[codec].includes(extension);
  const hasEffect: Partial<Record<keyof Chosen, boolean>> = {
    extension: true,
    codec: isVideo,
    crf: isVideo && (codec === 'h264' || codec === 'hevc'),
    chroma: isVideo && codec !== 'ffv1' && format !== 'depth',
    tags: isVideo && packing !== undefined,
    synthesis: showsEyes,
  };
  return (Object.keys(hasEffect) as (keyof Chosen)[]).filter((name) => hasEffect[name]);
}

function settingsFor(chosen: Chosen, extensions: readonly string[]): ExportSetting[] {
  const file: ExportField['dialog'] = {
    label: 'File',
    choices: extensions.map((each) => [
      each,
      each === '.zip' ? 'PNG frames' : each.slice(1).toUpperCase(),
      `A ${each} file`,
    ]),
  };
  return namesFor(chosen).flatMap((name) => {
    const dialog = name === 'extension' ? file : (exportSchema[name] as ExportField).dialog;
    return dialog ? { name, ...dialog } : [];
  });
}

export function ExportSettings({
  chosen,
  extensions,
  onChange,
}: {
  chosen: Chosen;
  extensions: readonly string[];
  onChange: (change: ExportChoices) => void;
}): ReactNode {
  return (
    <div className={styles.settings}>
      {settingsFor(chosen, extensions).map(({ name, label, choices }) => (
        <Fragment key={name}>
          {label}
          <Segmented
            label={label}
            choices={choices.map(([value, text, hint]) => ({ id: String(value), label: text, hint }))}
            value={String(chosen[name])}
            onChange={(id) => onChange({ [name]: choices.find(([value]) => String(value) === id)?.[0] })}
          />
        </Fragment>
      ))}
    </div>
  );
}
