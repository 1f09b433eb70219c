import { useEffect, useRef, type ReactNode } from 'react';
import { lengthOf, shotIndexAt, shotRange, type FrameRange } from '@/lib/project/document';
import { useEditorState, useWorkbench } from '../workbench';
import { overFrames } from './scale';
import styles from './timeline.module.css';

/** Across the whole strip. */
const TILES = 20;

function Tile({ frame }: { frame: number }): ReactNode {
  const { thumbnails } = useWorkbench();
  const element = useRef<HTMLCanvasElement>(null);
  useEffect(
    () =>
      thumbnails.request(frame, (bitmap) => {
        const canvas = element.current;
        if (!canvas) return;
        canvas.width = bitmap.width;
        canvas.height = bitmap.height;
        canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
      }),
    [thumbnails, frame],
  );
  return <canvas ref={element} />;
}

/** Each shot as a run of thumbnails, with the current one lit. */
export function FilmStrip({ view }: { view: FrameRange }): ReactNode {
  const project = useEditorState((state) => state.project);
  const current = useEditorState((state) => shotIndexAt(state.project, state.frame));
  return project.shots.map(({ start }, index) => {
    const whole = shotRange(project, start);
    const shown = { first: Math.max(whole.first, view.first), last: Math.min(whole.last, view.last) };
    if (lengthOf(shown) < 1) return null;
    const tiles = Math.round((TILES * lengthOf(shown)) / lengthOf(view) + 0.3);
    return (
      <div
        key={start}
        className={styles.shot}
        style={overFrames(whole, view)}
        data-shot={start}
        data-current={index === current}
        title={`Shot ${index + 1}: frames ${whole.first} to ${whole.last}`}
      >
        {Array.from({ length: tiles }, (_, tile) => (
          <Tile key={tile} frame={shown.first + Math.floor(((tile + 0.5) * lengthOf(shown)) / tiles)} />
        ))}
      </div>
    );
  });
}
