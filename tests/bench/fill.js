// The demo shot's synthesized eyes against the same eyes rendered from where they really are.
// Usage: npm run bench:fill
import { asideFor, DEMO_FOOTAGE } from '@/lib/demo/camera';
import { createDemoProject } from '@/lib/demo/project';
import { renderDemoMask, renderDemoPicture, renderTrueDepth } from '@/lib/demo/render';
import { subjects } from '@/lib/demo/subjects';
import { renderDepth } from '@/lib/depth/depth-map';
import { converted, frameOfPicture, pictureOfFrame } from '@/lib/image/convert';
import { boxBlur } from '@/lib/image/filters';
import { Frame, holding } from '@/lib/image/frame';
import { keyedSceneAt } from '@/lib/project/scene-at';
import { OtherFrames } from '@/lib/stereo/other-frames';
import { withSoftEdgesSettled } from '@/lib/stereo/soft';
import { displacementOf, synthesize, VIEWPOINTS } from '@/lib/stereo/synthesis';
import { View } from '@/lib/stereo/view';

const { frameCount } = DEMO_FOOTAGE;
const { project, assets } = createDemoProject();
const { stereo } = project.shots[0];
const WAYS = [
  ['draft', false],
  ['fine', false],
  ['fine', true],
  ['best', false],
  ['best', true],
];
const DEPTHS = {
  true: renderTrueDepth,
  // As a network might give it.
  soft: (frame) => boxBlur(boxBlur(renderTrueDepth(frame), 2), 1),
  labelled: (frame) => renderDepth(keyedSceneAt(project, frame, assets)),
};

/** Of filled pixels that really show background, a pixel clear of any subject. Flicker is how much a filled pixel's error changes from one frame to the next. */
class Tally {
  squares = 0;
  samples = 0;
  changes = 0;
  pairs = 0;
  recalled = 0;
  milliseconds = 0;
  views = 0;
  wholeSquares = 0;
  before = {};

  add(eye, { picture, filled }, truth, isSubject) {
    const errors = new Map();
    filled.data.forEach((how, pixel) => {
      if (!how || isSubject(pixel - 1) || isSubject(pixel) || isSubject(pixel + 1)) return;
      for (let at = 4 * pixel; at < 4 * pixel + 3; at++) {
        const error = picture.data[at] - truth.data[at];
        errors.set(at, error);
        this.squares += error ** 2;
        this.samples++;
        this.recalled += how - 1;
        if (!this.before[eye]?.has(at)) continue;
        this.changes += (error - this.before[eye].get(at)) ** 2;
        this.pairs++;
      }
    });
    for (let at = 0; at < truth.data.length; at++)
      this.wholeSquares += (picture.data[at] - truth.data[at]) ** 2 / (3 * filled.data.length);
    this.before[eye] = errors;
    this.views++;
  }

  row() {
    return {
      'uncovered dB': +(10 * Math.log10((255 ** 2 * this.samples) / this.squares)).toFixed(1),
      'whole dB': +(10 * Math.log10((255 ** 2 * this.views) / this.wholeSquares)).toFixed(2),
      'flicker, RMS levels': +Math.sqrt(this.changes / this.pairs).toFixed(2),
      'recalled %': Math.round((100 * this.recalled) / this.samples),
      'ms a view': Math.round(this.milliseconds / this.views),
    };
  }
}

for (const [name, depthAt] of Object.entries(DEPTHS)) {
  function withRgbd(frame, use) {
    holding((hold) => {
      const colours = hold(converted(hold(frameOfPicture(renderDemoPicture(frame))), 'xv30le'));
      const depth = hold(Frame.copyOf('grayf32le', colours, depthAt(frame).data));
      const gain = name === 'soft' ? Math.abs(displacementOf(depth, stereo, VIEWPOINTS.right).gain) : 0;
      const settled = withSoftEdgesSettled({ colours, depth }, gain);
      hold(settled.depth);
      use(settled);
    });
  }
  const view = View.allocate(DEMO_FOOTAGE);
  const kept = new OtherFrames(DEMO_FOOTAGE);
  const tallies = WAYS.map(() => new Tally());
  for (let frame = 0; frame < frameCount; frame++) {
    for (const other of kept.wantedBy(frame, frame, frameCount))
      if (!kept.has(other)) withRgbd(other, (rgbd) => kept.offer(other, () => rgbd, other));
    withRgbd(frame, (own) => {
      for (const [eye, viewpoint] of Object.entries(VIEWPOINTS)) {
        const aside = asideFor(displacementOf(own.depth, stereo, viewpoint));
        const truth = renderDemoPicture(frame, aside);
        const masks = subjects.map((subject) => renderDemoMask(subject, frame, aside));
        const isSubject = (pixel) => masks.some(({ data }) => data[pixel]);
        WAYS.forEach(([effort, recalls], way) => {
          const started = performance.now();
          const others = recalls ? kept.of(frame, frame) : [];
          synthesize(own, stereo, viewpoint, [view], { effort, others, showsFilled: true });
          tallies[way].milliseconds += performance.now() - started;
          tallies[way].add(
            eye,
            { picture: pictureOfFrame(view.colours), filled: { data: view.filled.bytes() } },
            truth,
            isSubject,
          );
        });
      }
    });
  }
  console.log(`With ${name} depth`);
  console.table(
    Object.fromEntries(
      WAYS.map(([effort, recalls], way) => [effort + (recalls ? ', other frames' : ''), tallies[way].row()]),
    ),
  );
}
