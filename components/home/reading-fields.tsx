import type { ReactNode } from 'react';
import { clamp } from '@/lib/image/geometry';
import { parseRate } from '@/lib/settings/typed-values';
import { fieldStyles, TextField } from '../ui/fields';
import styles from './home.module.css';
import type { ImportChoices } from './start-import';

const FIELDS: Readonly<Record<ImportChoices['fields'], string>> = {
  auto: 'Find out',
  flagged: 'As the file says',
  progressive: 'Progressive',
  'top-first': 'Interlaced, top first',
  'bottom-first': 'Interlaced, bottom first',
  telecine: 'Telecined film',
};

const DEPTH_HALVES: Readonly<Record<NonNullable<ImportChoices['depthHalf']> | '', string>> = {
  '': 'No',
  auto: 'Yes, in the grey half',
  right: 'Depth on the right',
  left: 'Depth on the left',
  bottom: 'Depth below',
  top: 'Depth above',
};

function Menu<Id extends string>(props: {
  label: string;
  names: Readonly<Record<Id, string>>;
  value: Id;
  onChange: (id: Id) => void;
}): ReactNode {
  const { label, names, value, onChange } = props;
  return (
    <label>
      {label}
      <select
        className={fieldStyles.select}
        value={value}
        onChange={({ target }) => onChange(target.value as Id)}
      >
        {Object.entries<string>(names).map(([id, name]) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}

/** How the next footage is read. What few people need is folded away. */
export function ReadingFields({
  choices,
  onChange,
}: {
  choices: ImportChoices;
  onChange: (choices: ImportChoices) => void;
}): ReactNode {
  const { framesPerSecond, fields, depthHalf } = choices;
  return (
    <>
      <label>
        Frames play at
        <TextField
          aria-label="Frames a second"
          inputMode="decimal"
          value={String(Number(framesPerSecond.toFixed(3)))}
          onCommit={(text) =>
            onChange({ ...choices, framesPerSecond: clamp(parseRate(text) || framesPerSecond, 0.1, 1000) })
          }
        />
        fps
      </label>
      <details className={styles.reading}>
        <summary>Interlaced or RGB-D footage</summary>
        <div>
          <Menu
            label="Fields"
            names={FIELDS}
            value={fields}
            onChange={(chosen) => onChange({ ...choices, fields: chosen })}
          />
          <Menu
            label="RGB-D"
            names={DEPTH_HALVES}
            value={depthHalf ?? ''}
            onChange={(half) => onChange({ ...choices, depthHalf: half || undefined })}
          />
        </div>
      </details>
    </>
  );
}
