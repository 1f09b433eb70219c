import type { PointerEvent, ReactNode } from 'react';
import { currentShot } from '@/lib/editor/state';
import type { Region } from '@/lib/project/document';
import { useEditor, useEditorState } from '../workbench';
import styles from './timeline.module.css';
import { Transport } from './transport';

const MAX_TICKS = 16;

/** Where the middle of a frame's slot lies along the timeline. */
function placeOf(frame: number, frameCount: number): string {
  return `${(100 * (frame + 0.5)) / frameCount}%`;
}

function ticksFor(frameCount: number): number[] {
  const scale = 10 ** Math.max(0, Math.floor(Math.log10(frameCount / MAX_TICKS)));
  const step = scale * ([1, 2, 5].find((multiple) => frameCount / (scale * multiple) <= MAX_TICKS) ?? 10);
  return Array.from({ length: Math.ceil(frameCount / step) }, (_, index) => index * step);
}

function Playhead({ frameCount }: { frameCount: number }): ReactNode {
  return (
    <i
      className={styles.playhead}
      style={{
        left: placeOf(
          useEditorState((state) => state.frame),
          frameCount,
        ),
      }}
    />
  );
}

function KeyframeRow({
  region: { keyframes },
  frameCount,
}: {
  region: Region;
  frameCount: number;
}): ReactNode {
  const [first, last] = [keyframes[0]?.frame ?? 0, keyframes.at(-1)?.frame ?? 0];
  return (
    <>
      <i
        className={styles.between}
        style={{ left: placeOf(first, frameCount), width: `${(100 * (last - first)) / frameCount}%` }}
      />
      {keyframes.map(({ frame }) => (
        <i
          key={frame}
          className={styles.keyframe}
          style={{ left: placeOf(frame, frameCount) }}
          data-keyframe={frame}
          title={`Keyframe ${frame}`}
        />
      ))}
    </>
  );
}

export function Timeline(): ReactNode {
  const editor = useEditor();
  const frameCount = useEditorState((state) => state.project.footage.frameCount);
  const regions = useEditorState((state) => currentShot(state).regions);
  const selection = useEditorState((state) => state.selection);

  function scrub({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    editor.goTo(Math.floor(((clientX - left) / width) * frameCount));
  }
  const scrubbing = {
    onPointerDown(event: PointerEvent<HTMLElement>): void {
      if (event.button !== 0) return;
      const { keyframe } = (event.target as HTMLElement).dataset;
      if (keyframe) return editor.goTo(Number(keyframe));
      event.currentTarget.setPointerCapture(event.pointerId);
      scrub(event);
    },
    onPointerMove: (event: PointerEvent): unknown =>
      event.currentTarget.hasPointerCapture(event.pointerId) && scrub(event),
  };

  return (
    <section className={styles.timeline} aria-label="Timeline">
      <Transport />
      <div className={styles.rows}>
        <div className={styles.rulerRow}>
          <span />
          <div className={styles.track} data-testid="ruler" {...scrubbing}>
            {ticksFor(frameCount).map((frame) => (
              <span key={frame} className={styles.tick} style={{ left: placeOf(frame, frameCount) }}>
                {frame}
              </span>
            ))}
            <Playhead frameCount={frameCount} />
          </div>
        </div>
        {regions.toReversed().map((region) => (
          <div
            key={region.id}
            className={styles.row}
            data-selected={region.id === selection}
            onPointerDown={() => editor.select(region.id)}
          >
            <span>
              <i style={{ background: region.colour }} />
              {region.name}
            </span>
            <div className={styles.track} {...scrubbing}>
              <KeyframeRow {...{ region, frameCount }} />
              <Playhead frameCount={frameCount} />
            </div>
          </div>
        ))}
        {regions.length === 0 && <p>Outline a subject, and its keyframes appear here.</p>}
      </div>
    </section>
  );
}
