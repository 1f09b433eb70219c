import { Fragment, type ReactNode } from 'react';
import type { ExportChoices } from '@/lib/editor/state';
import { codecExtensions } from '@/lib/codec/video-names';
import { CUE_FORMAT, DEFAULT_EXPORT } from '@/lib/settings/export-options';
import { layoutOf } from '@/lib/stereo/layouts';
import { Segmented } from '../../ui/button';
import styles from './export.module.css';

interface Setting {
  readonly name: Exclude<keyof ExportChoices, 'format'>;
  readonly label: string;
  readonly choices: readonly [value: number | string | boolean, label: string, hint: string][];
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
      ['shape', 'Any browser', 'Plays in 3D in every browser'],
      ['auto', 'Smallest', 'For archives: under 1% smaller, but plays flat in Firefox and Safari'],
      [
        'points',
        'Points',
        "Control points, joined along the picture's edges. Plays flat in Firefox and Safari",
      ],
    ],
  },
];

const CODEC: Setting = {
  name: 'codec',
  label: 'Codec',
  choices: [
    ['h264', 'H.264', 'Plays anywhere'],
    ['hevc', 'HEVC', 'Smaller, and slower to make'],
    ['prores', 'ProRes', 'For editing and grading'],
    ['ffv1', 'FFV1', 'Lossless, with depth at 16 bits'],
  ],
};
const CHROMA: Setting = {
  name: 'chroma',
  label: 'Colour',
  choices: [
    ['420', 'Usual', 'At half resolution, which every device plays'],
    ['444', '4:4:4', 'Keeps anaglyphs and alternate rows from bleeding, but fewer devices play it'],
  ],
};
const TAGS: Setting = {
  name: 'tags',
  label: 'Stereo tags',
  choices: [
    [true, 'On', 'Tells players that it is 3D'],
    [false, 'Off', 'For flat players that show one eye of a tagged file'],
  ],
};
const SYNTHESIS: Setting = {
  name: 'synthesis',
  label: 'Gaps',
  choices: [
    ['draft', 'Draft', 'Mirrored in, as during playback'],
    ['fine', 'Fine', 'From other frames, and then by carrying lines on, as in the paused preview'],
    ['best', 'Best', 'Also copies texture, which is far slower'],
  ],
};

function settingsFor(
  { format, codec, extension }: Required<ExportChoices>,
  extensions: readonly string[],
): Setting[] {
  const file: Setting = {
    name: 'extension',
    label: 'File',
    choices: extensions.map((each) => [
      each,
      each === '.zip' ? 'PNG frames' : each.slice(1).toUpperCase(),
      `A ${each} file`,
    ]),
  };
  if (format === CUE_FORMAT) return [QUALITY, ...CUE_SETTINGS, file];
  const { packing, showsEyes } = layoutOf(format);
  const isVideo = codecExtensions[codec].includes(extension);
  return [
    file,
    isVideo && CODEC,
    isVideo && (codec === 'h264' || codec === 'hevc') && QUALITY,
    isVideo && codec !== 'ffv1' && format !== 'depth' && CHROMA,
    isVideo && packing !== undefined && TAGS,
    showsEyes === true && SYNTHESIS,
  ].filter((setting) => setting !== false);
}

export function ExportSettings({
  chosen,
  extensions,
  onChange,
}: {
  chosen: Required<ExportChoices>;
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
