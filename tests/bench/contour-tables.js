// Reproduces Tables I to IV of Calemme and others (2014), in bits a frame, on any mask sequences.
// Usage: npm run bench:contours -- MASKS... Each folder gives its first frames' longest outline, as the paper has one a frame.
import { maskMethods } from '@/lib/codec/contours';
import { averageDirection, linearRegression } from '@/lib/codec/contours/chain/direction';
import { elasticMethod } from '@/lib/codec/contours/elastic';
import { expGolomb, fixedLength } from '@/lib/codec/contours/elastic/position';
import { RangeEncoder } from '@/lib/codec/entropy/range-coder';
import { traceOutlines } from '@/lib/contour/outline';
import { renderDemoMask } from '@/lib/demo/render';
import { subjects } from '@/lib/demo/subjects';
import { listPictures } from '@/lib/media/node/folders';
import { readMask } from '@/lib/media/node/mask-files';

const FRAMES = 25;
const folders = process.argv.slice(2);
const sequences = (
  folders.length > 0
    ? await Promise.all(
        folders.map(async (folder) =>
          Promise.all((await listPictures(folder)).slice(0, FRAMES).map(readMask)),
        ),
      )
    : subjects.map((subject) => Array.from({ length: FRAMES }, (_, frame) => renderDemoMask(subject, frame)))
).map((masks) => ({
  size: masks[0],
  frames: masks.map((mask) =>
    traceOutlines(mask)
      .sort((a, b) => b.steps.length - a.steps.length)
      .slice(0, 1),
  ),
}));

function bitsAFrame(method) {
  const each = sequences.map(({ size, frames }) => {
    const encoder = new RangeEncoder();
    Array.from(method.start(encoder, size)(frames.length, frames));
    return (8 * encoder.finish().length) / frames.length;
  });
  return Math.round(each.reduce((sum, bits) => sum + bits) / each.length);
}

function table(title, methods) {
  console.log(
    `${title}\n${Object.entries(methods)
      .map(([name, method]) => `  ${name.padEnd(44)}${bitsAFrame(method)}`)
      .join('\n')}`,
  );
}

const asPublished = (options = {}, groups = { spacing: 4, isHierarchical: true }) =>
  elasticMethod(groups, {
    predict: averageDirection,
    positions: fixedLength(10),
    search: 'greedy',
    mayFollow: false,
    ...options,
  });

table('Table I: the tools', {
  'Linear regression': maskMethods.named('regression'),
  'Average direction': maskMethods.named('direction'),
  'Linear regression with elastic context': asPublished({ predict: linearRegression }),
  'Average direction with elastic context': asPublished(),
});
table('Table II: bits for the position on the geodesic', {
  ...Object.fromEntries(
    [2, 4, 6, 8, 10].map((bits) => [bits, asPublished({ positions: fixedLength(bits) })]),
  ),
  'Exp-Golomb': asPublished({ positions: expGolomb(10) }),
});
table('Table III: the search, with 4 bits for the position', {
  Full: asPublished({ positions: fixedLength(4), search: 'full' }),
  Greedy: asPublished({ positions: fixedLength(4) }),
});
table(
  'Section IV-D: flat groups',
  Object.fromEntries(
    [2, 3, 4].map((spacing) => [
      `I${'B'.repeat(spacing - 1)}`,
      asPublished({}, { spacing, isHierarchical: false }),
    ]),
  ),
);
table(
  'Table IV: the methods',
  Object.fromEntries(
    ['adaptive', 'context', 'regression', 'elastic', 'auto'].map((name) => [name, maskMethods.named(name)]),
  ),
);
