import type { ReactNode } from 'react';
import { comfortOf } from '@/lib/editor/comfort';
import { lengthOf, type FrameRange } from '@/lib/project/document';
import { screenOf } from '@/lib/stereo/comfort/screens';
import type { ComfortSample } from '@/lib/stereo/comfort/warnings';
import { parallaxAt } from '@/lib/stereo/synthesis';
import { overFrames } from '../timeline/scale';
import { useEditorState } from '../workbench';
import styles from './comfort.module.css';
import { BEYOND_BUDGET } from './histogram';

/** A shot's line, out to the edges of its first and last frames. */
function pointsOf(samples: readonly ComfortSample[], depth: 'nearest' | 'farthest' | 'subject'): string[] {
  return samples.flatMap((sample, at) =>
    [at === 0 ? 0 : 0.5, at === samples.length - 1 ? 1 : 0.5].map(
      (offset) => `${sample.frame + offset},${parallaxAt(sample[depth], sample.stereo)}`,
    ),
  );
}

/** The range of parallax along the timeline, with the subject's as a line. Up is towards the viewer. */
export function DepthChart({ view }: { view: FrameRange }): ReactNode {
  const { samples, warnings } = useEditorState(comfortOf);
  const { behind, inFront } = useEditorState(({ project }) => screenOf(project.screen));
  const budget = { x: view.first, y: -inFront, width: lengthOf(view), height: inFront + behind };
  const pathOf = (points: (shot: readonly ComfortSample[]) => string[]): string =>
    samples.map((shot) => (shot.length > 0 ? `M${points(shot).join(' ')}` : '')).join('');
  const spans = pathOf((shot) => [...pointsOf(shot, 'nearest'), ...pointsOf(shot, 'farthest').reverse()]);
  return (
    <>
      <svg
        className={styles.chart}
        viewBox={`${view.first} ${-BEYOND_BUDGET * inFront} ${budget.width} ${BEYOND_BUDGET * (inFront + behind)}`}
        preserveAspectRatio="none"
        role="img"
        aria-label="Depth chart"
      >
        <rect className={styles.budget} {...budget} />
        <path className={styles.spanOver} d={spans} />
        <svg {...budget} viewBox={Object.values(budget).join(' ')} preserveAspectRatio="none">
          <path className={styles.span} d={spans} />
        </svg>
        <path className={styles.subject} d={pathOf((shot) => pointsOf(shot, 'subject'))} />
        <line className={styles.screen} x1={view.first} x2={view.last + 1} />
      </svg>
      {warnings.map((warning, index) => (
        <i key={index} className={styles.mark} style={overFrames(warning, view)} title={warning.message} />
      ))}
    </>
  );
}
