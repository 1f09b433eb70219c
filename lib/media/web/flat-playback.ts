import type { Flatness } from '../../codec/cues/gop-reader';
import type { Layout } from '../../stereo/layout';
import { layoutOf } from '../../stereo/layouts';

/** For someone who was sent the file, and knows nothing of how it is coded. */
export const FLAT_NOTES: Readonly<Record<Flatness['cause'], string>> = {
  missing: 'This part plays flat, because its depth is missing from the file.',
  damaged: 'This part plays flat, because the file is damaged here. Another copy of it may be whole.',
  'picture changed':
    'This part plays flat, because its picture has been damaged or edited, and no longer fits its depth.',
  'picture withheld':
    'This video plays flat in this browser. Open it in Chrome or Edge to see it in 3D, or ask for it to be exported with outlines for any browser.',
};

/** An anaglyph gives up true colours for depth, and without depth that buys nothing. Other layouts are what a display expects. */
export function flatLayoutFor(layout: Layout): Layout {
  return layout.packing === 'anaglyph' ? layoutOf('left') : layout;
}
