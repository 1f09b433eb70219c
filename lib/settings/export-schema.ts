import { cueMethodNames } from '../codec/contours/names';
import { codecNames } from '../codec/video-names';
import type { NumberParam } from '../depth/params';
import { stereoParams } from '../depth/scene';
import { MAX_FRAMES, MAX_ROI_STRENGTH, MAX_TOLERANCE } from '../limits';
import { screenIds } from '../stereo/comfort/screens';
import { layouts } from '../stereo/layouts';
import { SMOOTH_WIGGLE, USUAL_WIGGLE_SECONDS } from '../stereo/layouts/smooth-wiggle';
import { EFFORTS } from '../stereo/view';

// Every option of an export is declared here, once. The command line's flags, the route's checks, the dialog's
// buttons and the `ExportOptions` type all come from this.

export const CUE_FORMAT = 'cue';
export const exportFormats: readonly string[] = [CUE_FORMAT, ...layouts.map(({ id }) => id)];

/** As against a flat picture, depth or masks. */
export function hasEyes(format: string): boolean {
  return (
    ['quilt', SMOOTH_WIGGLE].includes(format) ||
    layouts.some(({ id, showsEyes }) => id === format && showsEyes)
  );
}

// prettier-ignore
export const X264_PRESETS: readonly string[] = ['ultrafast', 'superfast', 'veryfast', 'faster', 'fast', 'medium', 'slow', 'slower', 'veryslow', 'placebo'];

export interface NumberRange {
  readonly min: number;
  readonly max: number;
  readonly isWhole?: boolean;
}

type OptionValue = number | string | boolean;

export interface ExportField {
  /** As Commander reads it. Its name in camel case is the option's. */
  readonly flag: string;
  readonly description: string;
  readonly allows: NumberRange | readonly string[] | 'boolean' | 'size';
  /** Without one, the option may be left unset. */
  readonly initial?: OptionValue;
  readonly isForCuesOnly?: boolean;
  /** The few values that the export dialog offers. */
  readonly dialog?: {
    readonly label: string;
    /** It is folded away. */
    readonly isRare?: boolean;
    readonly choices: readonly (readonly [value: OptionValue, label: string, hint: string])[];
  };
}

/** What the editor calls them, in Export and in Compare. */
export const QUALITIES = [
  { crf: 32, label: 'Low' },
  { crf: 26, label: 'Medium' },
  { crf: 20, label: 'High' },
  { crf: 14, label: 'Master' },
] as const;

const rangeOf = ({ min, max }: NumberParam): NumberRange => ({ min, max });
const FRAME_NUMBERS: NumberRange = { min: 0, max: MAX_FRAMES, isWhole: true };

export const exportSchema = {
  format: {
    flag: '--format <name>',
    description: 'what to write',
    allows: exportFormats,
    initial: CUE_FORMAT,
  },
  // A source has its own stereo settings, which these override.
  parallax: {
    flag: '--parallax <percent>',
    description: 'the whole far-to-near range, in percent of the width',
    allows: rangeOf(stereoParams.parallax),
  },
  convergence: {
    flag: '--convergence <depth>',
    description: 'the depth that lies on the screen, from 0 (far) to 1 (near)',
    allows: rangeOf(stereoParams.convergence),
  },
  leftWindow: {
    flag: '--left-window <percent>',
    description: 'how far the left edge floats in front of the screen',
    allows: rangeOf(stereoParams.leftWindow),
  },
  rightWindow: {
    flag: '--right-window <percent>',
    description: 'the same for the right edge',
    allows: rangeOf(stereoParams.rightWindow),
  },
  fit: {
    flag: '--fit <screen>',
    description:
      "set each shot's parallax, convergence and windows to be comfortable there; --parallax is then a ceiling",
    allows: screenIds,
  },
  size: {
    flag: '--size <WxH>',
    description: 'the most that the output may measure (default: full, or 1280x1280 for a smooth wiggle)',
    allows: 'size',
    dialog: {
      label: 'Size',
      choices: [
        ['full', 'Full', "Each eye at the footage's own size"],
        ['3840x2160', '4K', 'At most 3840 by 2160 in all'],
        ['1920x1080', '1080p', 'At most 1920 by 1080 in all'],
        ['1280x720', '720p', 'At most 1280 by 720 in all'],
      ],
    },
  },
  wiggleSeconds: {
    flag: '--wiggle-seconds <n>',
    description: `how long a smooth wiggle takes to swing there and back (default: ${USUAL_WIGGLE_SECONDS})`,
    allows: { min: 0.2, max: 4 },
    dialog: {
      label: 'Speed',
      choices: [
        [2.4, 'Slow', 'There and back in 2.4 seconds'],
        [USUAL_WIGGLE_SECONDS, 'Medium', `There and back in ${USUAL_WIGGLE_SECONDS} seconds`],
        [0.6, 'Fast', 'There and back in 0.6 seconds'],
      ],
    },
  },
  cropEdges: {
    flag: '--crop-edges',
    description: 'zoom in just enough to lose the strips that each eye makes up at the sides',
    allows: 'boolean',
    dialog: {
      label: 'Sides',
      choices: [
        [false, 'Filled in', 'The whole picture, with a thin strip made up at the sides of each eye'],
        [true, 'Cropped', 'Zoomed in just enough to lose those strips'],
      ],
    },
  },
  crf: {
    flag: '--crf <n>',
    description: 'picture quality, as in x264: lower is better',
    allows: { min: 0, max: 51 },
    initial: 20,
    dialog: {
      label: 'Quality',
      choices: QUALITIES.map(({ crf, label }) => [crf, label, `CRF ${crf}`] as const),
    },
  },
  preset: {
    flag: '--preset <name>',
    description: 'encoding effort, as in x264',
    allows: X264_PRESETS,
    initial: 'medium',
  },
  synthesis: {
    flag: '--synthesis <effort>',
    description:
      'how well what the camera did not see is filled (default: by the preset, and best for a photo)',
    allows: EFFORTS,
    dialog: {
      label: 'Hidden areas',
      isRare: true,
      choices: [
        ['draft', 'Quick', 'What an eye sees behind a subject is mirrored in, as during playback'],
        ['fine', 'Careful', 'It is taken from other frames where they show it, as in the paused preview'],
        ['best', 'Best', 'Also copies texture, which is far slower'],
      ],
    },
  },
  codec: {
    flag: '--codec <name>',
    description: 'of a video',
    allows: codecNames,
    initial: 'h264',
    dialog: {
      label: 'Codec',
      isRare: true,
      choices: [
        ['h264', 'H.264', 'Plays anywhere'],
        ['hevc', 'HEVC', 'Smaller, and slower to make'],
        ['av1', 'AV1', 'Smaller still, for the web and recent devices'],
        ['prores', 'ProRes', 'For editing and grading'],
        ['ffv1', 'FFV1', 'Lossless, with depth at 16 bits'],
      ],
    },
  },
  chroma: {
    flag: '--chroma <sampling>',
    description: '444 keeps anaglyphs and rows from bleeding, but fewer devices play it',
    allows: ['420', '444'],
    initial: '420',
    dialog: {
      label: 'Colour',
      isRare: true,
      choices: [
        ['420', 'Usual', 'At half resolution, which every device plays'],
        ['444', '4:4:4', 'Keeps anaglyphs and alternate rows from bleeding, but fewer devices play it'],
      ],
    },
  },
  bits: {
    flag: '--bits <n>',
    description: 'the most that depth, or footage of more than 8 bits, keeps where the file has room',
    allows: ['8', '16'],
    initial: '16',
  },
  hdr: {
    flag: '--hdr <handling>',
    description:
      'what becomes of PQ or HLG footage: it is kept where the codec can hold it, or brought to standard range',
    allows: ['keep', 'tone-map'],
    initial: 'tone-map',
    dialog: {
      label: 'HDR footage',
      isRare: true,
      choices: [
        ['keep', 'Stays HDR', 'In 10 bits, with its tags. Other footage is not changed by this'],
        ['tone-map', 'Standard range', 'As the editor shows it, which suits every screen'],
      ],
    },
  },
  tags: {
    flag: '--no-tags',
    description: 'leave out the stereo tags, on which some flat players show one eye',
    allows: 'boolean',
    initial: true,
    dialog: {
      label: 'Stereo tags',
      isRare: true,
      choices: [
        [true, 'On', 'Tells players that it is 3D'],
        [false, 'Off', 'For flat players that show one eye of a tagged file'],
      ],
    },
  },
  drawSubtitles: {
    flag: '--draw-subtitles [track]',
    description: 'draw a subtitle track in each eye, in front of the scene; they count from 1, and 0 is none',
    allows: { min: 0, max: 1000, isWhole: true },
  },
  keepNames: {
    flag: '--keep-names',
    description: "name frames as the plate's own are, or in a pattern, number them so",
    allows: 'boolean',
  },
  from: {
    flag: '--from <frame>',
    description: 'the first frame to write, or a time such as 1:23.5, or a timecode',
    allows: FRAME_NUMBERS,
  },
  to: {
    flag: '--to <frame>',
    description: 'the last frame to write, or the time to stop at, or a timecode',
    allows: FRAME_NUMBERS,
  },
  contours: {
    flag: '--contours <method>',
    description: 'how outlines are coded; auto and points play flat in some browsers',
    allows: cueMethodNames,
    // It never reads the decoded picture, which Firefox and Safari do not hand over exactly.
    initial: 'fast',
    isForCuesOnly: true,
    dialog: {
      label: 'Outlines packed',
      isRare: true,
      choices: [
        ['fast', 'For any browser', 'Plays in 3D in every browser'],
        ['auto', 'For archives', 'Under 1% smaller, but plays flat in Firefox and Safari'],
        [
          'points',
          'Along edges',
          "As a few points, joined along the picture's edges. Plays flat in Firefox and Safari",
        ],
      ],
    },
  },
  roi: {
    flag: '--roi <qp>',
    description: 'how much finer regions of interest are quantized; 0 is off',
    allows: { min: 0, max: MAX_ROI_STRENGTH },
    initial: 3,
    isForCuesOnly: true,
    dialog: {
      label: 'Subjects',
      choices: [
        [0, 'Like the rest', 'The same quality over the whole picture'],
        [3, 'Sharper', 'Regions get more of the bits: up to 3 quantizer steps finer'],
        [6, 'Sharpest', 'Up to 6 quantizer steps finer than the rest'],
      ],
    },
  },
  tolerance: {
    flag: '--tolerance <pixels>',
    description: 'how far a wrong pixel may lie from a true one of its label; 0 keeps masks exact',
    allows: { min: 0, max: MAX_TOLERANCE },
    initial: 0,
    isForCuesOnly: true,
    dialog: {
      label: 'Outlines',
      isRare: true,
      choices: [
        [0, 'Exact', 'Every pixel of every mask comes back'],
        [1, '1 px', 'Outlines may stray a pixel, for smaller cues'],
        [2, '2 px', 'Outlines may stray two pixels, for smaller cues still'],
      ],
    },
  },
} as const satisfies Record<string, ExportField>;

export type OptionName = keyof typeof exportSchema;

export const exportFields = Object.entries(exportSchema) as [OptionName, ExportField][];
