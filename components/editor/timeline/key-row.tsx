import { useEffect, useRef, type ReactNode } from 'react';
import { lengthOf, type AnimatedDepth, type FrameRange, type Region } from '@/lib/project/document';
import { spansOf } from '@/lib/project/tracks';
import { useEditor, useEditorState } from '../workbench';
import { atFrame, isShown, overFrames } from './scale';
import styles from './timeline.module.css';

const CHART = { width: 2000, height: 20 };
/** More diamonds than this would only run together. */
const MAX_DIAMONDS = 200;

/** Sure is green and low, and doubt is yellow to red and tall, so it shows without colour too. */
function ConfidenceChart({
  region,
  shot,
  view,
}: {
  region: Region;
  shot: FrameRange;
  view: FrameRange;
}): ReactNode {
  const { tracks } = useEditor().assets;
  const changeCount = useEditorState((state) => state.trackedCount + state.loadedCount);
  const element = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const context = element.current?.getContext('2d');
    if (!context) return;
    context.clearRect(0, 0, CHART.width, CHART.height);
    const slot = CHART.width / lengthOf(view);
    for (const { frame, confidence, isFinal } of spansOf(region, shot).flatMap((span) =>
      tracks.within(span),
    )) {
      const height = Math.round(4 + (1 - confidence) * (CHART.height - 4));
      const left = Math.floor((frame - view.first) * slot);
      context.fillStyle = `hsl(${105 * confidence ** 2} ${isFinal ? 50 : 18}% 52%)`;
      context.fillRect(
        left,
        (CHART.height - height) / 2,
        Math.floor((frame + 1 - view.first) * slot) - left || 1,
        height,
      );
    }
  }, [region, shot, view, tracks, changeCount]);
  return (
    <canvas
      ref={element}
      className={styles.confidence}
      {...CHART}
      role="img"
      aria-label={`Tracking confidence of ${region.name}`}
    />
  );
}

function Diamonds({
  frames,
  view,
  className,
  what,
}: {
  frames: number[];
  view: FrameRange;
  className: string;
  what: string;
}): ReactNode {
  const shown = frames.filter((frame) => isShown(frame, view));
  const thinning = Math.ceil(shown.length / MAX_DIAMONDS);
  return shown.map(
    (frame, index) =>
      index % thinning === 0 && (
        <i
          key={frame}
          className={className}
          style={atFrame(frame, view)}
          data-keyframe={frame}
          title={`${what} ${frame}`}
        />
      ),
  );
}

/** The keyframes of a region, or of the background, which has only value keys. */
export function KeyRow({
  region,
  depth,
  shot,
  view,
}: {
  region?: Region;
  depth: AnimatedDepth;
  shot: FrameRange;
  view: FrameRange;
}): ReactNode {
  const valueKeys = new Set(
    [...Object.values(depth.keys), depth.paint ?? []].flatMap((keys) => keys.map(({ frame }) => frame)),
  );
  return (
    <>
      {region && region.keyframes.length > 0 && (
        <i className={styles.between} style={overFrames(shot, view)} />
      )}
      {region?.isTracked && <ConfidenceChart {...{ region, shot, view }} />}
      <Diamonds
        frames={region?.keyframes.map(({ frame }) => frame) ?? []}
        view={view}
        className={styles.keyframe}
        what="Keyframe"
      />
      <Diamonds
        frames={[...valueKeys].filter((frame) => isShown(frame, shot))}
        view={view}
        className={styles.valueKey}
        what="Depth key"
      />
    </>
  );
}
