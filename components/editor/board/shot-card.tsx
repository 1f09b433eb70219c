import { Check, TriangleAlert } from 'lucide-react';
import { memo, useEffect, useRef, type CSSProperties, type ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { comfortOf } from '@/lib/editor/comfort';
import { middleOf } from '@/lib/editor/shot-picking';
import type { EditorState } from '@/lib/editor/state';
import { depthBasisOf } from '@/lib/editor/survey';
import { lengthOf, shotRange } from '@/lib/project/document';
import { statusOf, stereoOriginOf } from '@/lib/project/shot-settings';
import { transitionAt } from '@/lib/segment/transitions/transition';
import type { Warning } from '@/lib/stereo/comfort/warnings';
import { plural, formatSeconds } from '@/lib/words';
import { drawBitmap } from '../timeline/thumbnails';
import { useEditorState, useWorkbench } from '../workbench';
import styles from './board.module.css';

const STATUSES = { untouched: 'Untouched', drafted: 'Drafted', approved: 'Approved' };
const ORIGINS = { default: 'default', artist: 'own', fit: 'fitted' };
const WARNINGS: Readonly<Record<Warning['kind'], string>> = {
  divergence: 'Eyes diverge',
  budget: 'Too deep',
  window: 'Cut by a side',
  jump: 'Jump at the cut',
  order: 'Wrong order',
  leap: 'Depth leaps',
};

function Pictures({ frame }: { frame: number }): ReactNode {
  const { thumbnails, depthPictures } = useWorkbench();
  const picture = useRef<HTMLCanvasElement>(null);
  const depth = useRef<HTMLCanvasElement>(null);
  const basis = useEditorState(useShallow((state) => depthBasisOf(state, frame)));
  useEffect(
    () => thumbnails.request(frame, (bitmap) => drawBitmap(picture.current, bitmap)),
    [thumbnails, frame],
  );
  useEffect(
    () => depthPictures.request(frame, (bitmap) => drawBitmap(depth.current, bitmap), basis),
    [depthPictures, frame, basis],
  );
  return (
    <div className={styles.pictures}>
      <canvas ref={picture} data-picture="source" width={0} height={0} />
      <canvas ref={depth} data-picture="depth" width={0} height={0} />
    </div>
  );
}

function factsOf(
  { project }: EditorState,
  index: number,
): { middle: number; status: keyof typeof STATUSES; length: string; stereo: string; entry?: string } {
  // A cut that has just been taken away leaves a card for a moment.
  const shot = project.shots[Math.min(index, project.shots.length - 1)];
  const range = shotRange(project, shot.start);
  const entry = transitionAt(project.transitions, shot.start)?.kind;
  const regions = shot.regions.length > 0 ? ` · ${plural(shot.regions.length, 'region')}` : '';
  return {
    middle: middleOf(range),
    status: statusOf(shot),
    length: formatSeconds(lengthOf(range) / project.footage.framesPerSecond, 1),
    stereo: `${shot.stereo.parallax.toFixed(1)}% ${ORIGINS[stereoOriginOf(project, shot)]}${regions}`,
    entry: entry && (entry === 'fade' ? 'Fades in' : 'Dissolves in'),
  };
}

export const cardId = (index: number): string => `shot-card-${index}`;

interface CardProps extends Pick<CSSProperties, 'left' | 'top' | 'width' | 'height'> {
  readonly index: number;
  /** Its place among those that are listed, from 1, and how many are. */
  readonly position: number;
  readonly count: number;
  readonly isPicked: boolean;
  readonly isCurrent: boolean;
  readonly isActive: boolean;
}

export const ShotCard = memo(function ShotCard({
  index,
  position,
  count,
  isPicked,
  isCurrent,
  isActive,
  ...place
}: CardProps): ReactNode {
  const { middle, status, length, stereo, entry } = useEditorState(
    useShallow((state) => factsOf(state, index)),
  );
  const warnings = useEditorState((state) => comfortOf(state).warningsByShot.at(index)) ?? [];
  return (
    <div
      id={cardId(index)}
      className={styles.card}
      style={place}
      role="option"
      aria-selected={isPicked}
      aria-current={isCurrent}
      aria-posinset={position}
      aria-setsize={count}
      data-index={index}
      data-active={isActive}
    >
      <Pictures frame={middle} />
      <div className={styles.line}>
        <strong>Shot {index + 1}</strong>
        <span>{[length, entry].filter(Boolean).join(' · ')}</span>
        <span data-status={status}>
          {status === 'approved' && <Check size={13} aria-hidden />}
          {STATUSES[status]}
        </span>
      </div>
      <div className={styles.line}>
        <span>{stereo}</span>
        <span data-trouble title={warnings.map(({ message }) => message).join('\n')}>
          {warnings.length > 0 && <TriangleAlert size={13} aria-hidden />}
          {warnings.length > 1
            ? plural(warnings.length, 'warning')
            : warnings.map(({ kind }) => WARNINGS[kind])}
        </span>
      </div>
    </div>
  );
});
