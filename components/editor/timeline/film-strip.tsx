import { memo, useEffect, useRef, type ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { lengthOf, shotIndexAt, type FrameRange } from '@/lib/project/document';
import { useEditorState, useWorkbench } from '../workbench';
import { overFrames } from './scale';
import { drawBitmap } from './thumbnails';
import styles from './timeline.module.css';

/** Across the whole strip. */
const TILES = 20;
/** More shots than this in view would be a pixel or two each, so they are shown as one run of pictures. */
const MOST_SHOTS = 200;

function Tile({ frame }: { frame: number }): ReactNode {
  const { thumbnails } = useWorkbench();
  const element = useRef<HTMLCanvasElement>(null);
  useEffect(
    () => thumbnails.request(frame, (bitmap) => drawBitmap(element.current, bitmap)),
    [thumbnails, frame],
  );
  return <canvas ref={element} />;
}

interface RunProps extends FrameRange {
  readonly view: FrameRange;
  readonly name: string;
  readonly isCurrent: boolean;
}

const Run = memo(function Run({ view, name, isCurrent, ...whole }: RunProps): ReactNode {
  const shown = { first: Math.max(whole.first, view.first), last: Math.min(whole.last, view.last) };
  const tiles = Math.round((TILES * lengthOf(shown)) / lengthOf(view) + 0.3);
  return (
    <div
      className={styles.shot}
      style={overFrames(whole, view)}
      data-shot={whole.first}
      data-current={isCurrent}
      title={`${name}: frames ${whole.first} to ${whole.last}`}
    >
      {Array.from({ length: tiles }, (_, tile) => (
        <Tile key={tile} frame={shown.first + Math.floor(((tile + 0.5) * lengthOf(shown)) / tiles)} />
      ))}
    </div>
  );
});

/** Each shot as a run of thumbnails, with the current one lit. */
function Shots({ view }: { view: FrameRange }): ReactNode {
  const starts = useEditorState(useShallow(({ project }) => project.shots.map(({ start }) => start)));
  const frameCount = useEditorState(({ project }) => project.footage.frameCount);
  const current = useEditorState(({ project, frame }) => shotIndexAt(project, frame));
  const shown = starts
    .map((first, index) => ({ index, first, last: (starts.at(index + 1) ?? frameCount) - 1 }))
    .filter(({ first, last }) => first <= view.last && last >= view.first);
  if (shown.length > MOST_SHOTS)
    return <Run {...view} view={view} name={`${shown.length} shots`} isCurrent />;
  return shown.map(({ index, ...range }) => (
    <Run key={range.first} {...range} view={view} name={`Shot ${index + 1}`} isCurrent={index === current} />
  ));
}

export function FilmStrip({ view }: { view: FrameRange }): ReactNode {
  const transitions = useEditorState(({ project }) => project.transitions) ?? [];
  return (
    <>
      <Shots view={view} />
      {transitions.map(
        (transition) =>
          transition.first <= view.last &&
          transition.last >= view.first && (
            <i
              key={transition.first}
              className={styles.transition}
              style={overFrames(transition, view)}
              title={`A ${transition.kind}: frames ${transition.first} to ${transition.last}`}
            />
          ),
      )}
    </>
  );
}
