import { Fragment, type ReactNode } from 'react';
import type { ExportChoices } from '@/lib/editor/state';
import { CUE_FORMAT, DEFAULT_EXPORT } from '@/lib/pipeline/export-options';
import { Segmented } from '../../ui/button';
import styles from './export.module.css';

interface Setting {
  readonly name: Exclude<keyof ExportChoices, 'format'>;
  readonly label: string;
  readonly choices: readonly [value: number | string, label: string, hint: string][];
}

const QUALITY: Setting = {
  name: 'crf',
  label: 'Quality',
  choices: [
    [26, 'Small', 'CRF 26'],
    [DEFAULT_EXPORT.crf, 'High', `CRF ${DEFAULT_EXPORT.crf}`],
    [14, 'Master', 'CRF 14'],
  ],
};
const CUE_SETTINGS: readonly Setting[] = [
  {
    name: 'roi',
    label: 'Regions of interest',
    choices: [
      [0, 'Even', 'The same quality over the whole picture'],
      [DEFAULT_EXPORT.roi, 'Finer', `${DEFAULT_EXPORT.roi} quantizer steps finer than the rest`],
      [6, 'Finest', '6 quantizer steps finer than the rest'],
    ],
  },
  {
    name: 'tolerance',
    label: 'Outlines',
    choices: [
      [0, 'Exact', 'Every pixel of every mask comes back'],
      [1, '1 px', 'Outlines may stray a pixel, for smaller cues'],
      [2, '2 px', 'Outlines may stray two pixels, for smaller cues still'],
    ],
  },
  {
    name: 'contours',
    label: 'Coded as',
    choices: [
      ['auto', 'Smallest', "Uses the decoded picture's edges, which some browsers keep back"],
      ['shape', 'Any browser', 'A little larger, as the outlines stand apart from the picture'],
      ['points', 'Points', "Control points, joined along the picture's edges"],
    ],
  },
];

export function ExportSettings({
  chosen,
  onChange,
}: {
  chosen: Required<ExportChoices>;
  onChange: (change: ExportChoices) => void;
}): ReactNode {
  return (
    <div className={styles.settings}>
      {[QUALITY, ...(chosen.format === CUE_FORMAT ? CUE_SETTINGS : [])].map(({ name, label, choices }) => (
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
