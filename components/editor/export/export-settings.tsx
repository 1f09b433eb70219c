import { Fragment, type ReactNode } from 'react';
import type { ExportChoices } from '@/lib/editor/state';
import type { Chosen, ExportSetting } from '@/lib/settings/export-dialog';
import { Segmented } from '../../ui/button';
import { fieldStyles } from '../../ui/fields';
import { Fold } from '../../ui/fold';
import styles from './export.module.css';

interface Props {
  readonly chosen: Chosen;
  readonly settings: readonly ExportSetting[];
  readonly onChange: (change: ExportChoices) => void;
}

function Rows({ chosen, settings, onChange }: Props): ReactNode {
  return (
    <div className={styles.settings}>
      {settings.map(({ name, label, choices }) => {
        const offered = choices.map(([value, text, hint]) => ({ id: String(value), label: text, hint }));
        const choose = (id: string): void =>
          onChange({ [name]: choices.find(([value]) => String(value) === id)?.[0] });
        return (
          <Fragment key={name}>
            {label}
            {/* A film may have dozens of tracks. */}
            {name === 'drawSubtitles' ? (
              <select
                className={fieldStyles.select}
                aria-label={label}
                value={chosen[name]}
                onChange={({ target }) => choose(target.value)}
              >
                {offered.map(({ id, label: text }) => (
                  <option key={id} value={id}>
                    {text}
                  </option>
                ))}
              </select>
            ) : (
              <Segmented label={label} choices={offered} value={String(chosen[name])} onChange={choose} />
            )}
          </Fragment>
        );
      })}
    </div>
  );
}

export function ExportSettings({ settings, ...rest }: Props): ReactNode {
  const rare = settings.filter(({ isRare }) => isRare);
  return (
    <>
      <Rows {...rest} settings={settings.filter(({ isRare }) => !isRare)} />
      {rare.length > 0 && (
        <Fold label="More export settings">
          <Rows {...rest} settings={rare} />
        </Fold>
      )}
    </>
  );
}
