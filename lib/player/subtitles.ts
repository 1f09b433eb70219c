import type { Box, Size } from '../image/geometry';
import { BOTTOM_MARGIN, LETTER_HEIGHT, WIDEST_LINE } from '../stereo/caption-metrics';
import type { Layout } from '../stereo/layout';

const LINE_HEIGHT = 1.25;

/** Without its markup. */
export function subtitleAt(track: TextTrack | undefined, seconds: number): string {
  return Array.from(track?.cues ?? [])
    .filter(({ startTime, endTime }) => startTime <= seconds && seconds < endTime)
    .map((cue) => (cue as VTTCue).getCueAsHTML().textContent)
    .join('\n');
}

/** Where each eye lies in a layout's picture, and its side: -1 for the left. Eyes that share a place are one, on the screen. */
function eyesIn({ packing }: Layout, { width, height }: Size): (Box & { side: number })[] {
  if (packing === 'above')
    return [-1, 1].map((side, at) => ({ left: 0, top: (at * height) / 2, width, height: height / 2, side }));
  if (packing !== 'beside' && packing !== 'crossed') return [{ left: 0, top: 0, width, height, side: 0 }];
  const sides = packing === 'crossed' ? [1, -1] : [-1, 1];
  return sides.map((side, at) => ({ left: (at * width) / 2, top: 0, width: width / 2, height, side }));
}

function wrapped(context: CanvasRenderingContext2D, text: string, width: number): string[] {
  const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });
  return text.split('\n').flatMap((paragraph) => {
    const lines = [''];
    for (const { segment, isWordLike } of segmenter.segment(paragraph)) {
      const longer = lines[lines.length - 1] + segment;
      if (isWordLike && longer !== segment && context.measureText(longer).width > width) lines.push(segment);
      else lines[lines.length - 1] = longer;
    }
    return lines.map((line) => line.trim());
  });
}

/** Into each eye of a picture of `footage`, squeezed as that is. `parallax` is in percent of the width. */
export function drawSubtitle(
  context: CanvasRenderingContext2D,
  text: string,
  layout: Layout,
  footage: Size,
  parallax: number,
): void {
  const { width, height } = footage;
  const pixels = LETTER_HEIGHT * Math.min(width, height);
  for (const eye of eyesIn(layout, context.canvas)) {
    context.save();
    context.setTransform(eye.width / width, 0, 0, eye.height / height, eye.left, eye.top);
    context.font = `${pixels}px system-ui, sans-serif`;
    Object.assign(context, { textAlign: 'center', lineJoin: 'round', lineWidth: pixels / 5 });
    Object.assign(context, { strokeStyle: '#000', fillStyle: '#fff' });
    const x = width * (0.5 + (eye.side * parallax) / 200);
    wrapped(context, text, WIDEST_LINE * width)
      .reverse()
      .forEach((line, above) => {
        const y = (1 - BOTTOM_MARGIN) * height - (above * LINE_HEIGHT + 0.25) * pixels;
        context.strokeText(line, x, y, WIDEST_LINE * width);
        context.fillText(line, x, y, WIDEST_LINE * width);
      });
    context.restore();
  }
}
