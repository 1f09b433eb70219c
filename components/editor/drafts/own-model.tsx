import { useState, type ReactNode } from 'react';
import { slider } from '@/lib/depth/params';
import type { GivenSettings } from '@/lib/learned/depth/self-check';
import {
  depthPresets,
  INPUT_SIDES,
  presetForFile,
  presetNamed,
  type DepthPreset,
} from '@/lib/learned/depth/settings';
import { Segmented, type Choice } from '../../ui/button';
import { fieldStyles, NumberField } from '../../ui/fields';
import styles from './drafts.module.css';
import type { OwnModel } from './start-draft';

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
const CHOICES: readonly [name: keyof GivenSettings, label: string, choices: Choice<string>[]][] = [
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
      { id: '', label: 'Find out', hint: 'By trying it on the demo shot' },
      { id: 'disparity', label: 'Disparity', hint: 'More is nearer' },
      { id: 'distance', label: 'Distance', hint: 'More is farther' },
    ],
  ],
];

const givenBy = ({ settings }: DepthPreset): GivenSettings => ({
  ...settings,
  output: undefined,
  assumed: settings.output,
});
const presetOf = (files: readonly File[]): DepthPreset =>
  presetForFile(files.map(({ name }) => name).join(' '));

export function ownModelOf(files: readonly File[]): OwnModel {
  return { files, settings: givenBy(presetOf(files)) };
}

/** What a user's own model wants of its input. */
export function OwnModelFields({
  model,
  onChange,
}: {
  model: OwnModel;
  onChange: (model: OwnModel) => void;
}): ReactNode {
  const { files, settings } = model;
  const [preset, setPreset] = useState(presetOf(files).id);
  const change = (changed: Partial<GivenSettings>): void =>
    onChange({ files, settings: { ...settings, ...changed } });
  function choosePreset(id: string): void {
    setPreset(id);
    if (id !== 'other') change(givenBy(presetNamed(id)));
  }
  return (
    <>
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
              value={String(settings[name] ?? '')}
              onChange={(id) => change({ [name]: id || undefined })}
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
              onChange={(value) => change({ [name]: Math.round(value) })}
            />
          ))}
        </div>
      )}
    </>
  );
}
