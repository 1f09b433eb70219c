import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { nearestSample } from '@/lib/editor/comfort';
import { stereoAt } from '@/lib/project/stereo-at';
import { screenOf } from '@/lib/stereo/comfort/screens';
import { parallaxAt } from '@/lib/stereo/synthesis';
import { useEditorState, useWorkbench } from '../workbench';
import styles from './comfort.module.css';

/** The axis runs this many times the budget each way. */
export const BEYOND_BUDGET = 1.6;
/** Smaller shares of the picture are left out of the figures. */
const SPECK = 0.0005;

/** How much of the frame lies at each parallax, from behind the screen on the left to in front of it on the right. */
export function Histogram(): ReactNode {
  const live = useStore(useWorkbench().preview.shown, (shown) => shown.histogram);
  const shares = useEditorState((state) => live ?? nearestSample(state)?.histogram) ?? [];
  const stereo = useEditorState(useShallow(({ project, frame }) => stereoAt(project, frame)));
  const { behind, inFront } = useEditorState(({ project }) => screenOf(project.screen));
  const parallaxOf = (bin: number): number => parallaxAt(bin / shares.length, stereo);
  const [far, near] = [
    shares.findIndex((share) => share > SPECK),
    shares.findLastIndex((share) => share > SPECK) + 1,
  ].map((bin) => (shares.length > 0 ? parallaxOf(bin) : 0));
  const left = Math.max(BEYOND_BUDGET * behind, far);
  const right = Math.max(BEYOND_BUDGET * inFront, -near);
  const tallest = Math.max(...shares);
  const describe = (parallax: number): string =>
    `${Math.abs(parallax).toFixed(1)}% ${parallax > 0 ? 'behind' : 'in front'}`;
  return (
    <div className={styles.histogram}>
      <svg
        viewBox={`${-left} 0 ${left + right} 1`}
        preserveAspectRatio="none"
        role="img"
        aria-label="Parallax histogram"
      >
        <rect className={styles.budget} x={-behind} width={behind + inFront} height={1} />
        {shares.map((share, bin) => {
          // The square root lets a small subject show beside a large sky.
          const height = Math.sqrt(share / tallest);
          const middle = parallaxOf(bin + 0.5);
          return (
            <rect
              key={bin}
              className={middle > behind || -middle > inFront ? styles.over : styles.within}
              {...{ x: -parallaxOf(bin), y: 1 - height, height }}
              width={Math.max(stereo.parallax / shares.length, (left + right) / 200)}
            />
          );
        })}
        <line className={styles.screen} y2={1} />
      </svg>
      <span>Far: {describe(far)}</span>
      <span>Near: {describe(near)}</span>
    </div>
  );
}
