import type { PointerEvent, ReactNode, WheelEvent } from 'react';
import { useShallow } from 'zustand/shallow';
import { currentShot, selectedRegion } from '@/lib/editor/state';
import { clamp } from '@/lib/image/geometry';
import { lengthOf, shotIndexAt, shotRange, type FrameRange } from '@/lib/project/document';
import { DepthChart } from '../comfort/depth-chart';
import { SELECTION_MENU, WithMenu } from '../command-menu';
import { useEditor, useEditorState } from '../workbench';
import { FilmStrip } from './film-strip';
import { KeyRow } from './key-row';
import { atFrame, overFrames, ticksFor, visibleRange, zoomedRange } from './scale';
import styles from './timeline.module.css';
import { Transport } from './transport';

const ZOOM_PER_WHEEL_PIXEL = 0.002;

function Playhead({ view }: { view: FrameRange }): ReactNode {
  return (
    <i
      className={styles.playhead}
      style={atFrame(
        useEditorState((state) => state.frame),
        view,
      )}
    />
  );
}

/** A strip of frames that scrubs when dragged on. */
function Track({
  view,
  children,
  ...rest
}: {
  view: FrameRange;
  children: ReactNode;
  'data-testid'?: string;
}): ReactNode {
  const editor = useEditor();
  function scrub({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();
    editor.goTo(
      clamp(view.first + Math.floor(((clientX - left) / width) * lengthOf(view)), view.first, view.last),
    );
  }
  function press(event: PointerEvent<HTMLElement>): void {
    const { keyframe } = (event.target as HTMLElement).dataset;
    if (event.button !== 0) return;
    if (keyframe) return editor.goTo(Number(keyframe));
    event.currentTarget.setPointerCapture(event.pointerId);
    scrub(event);
  }
  return (
    <div
      className={styles.track}
      onPointerDown={press}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && scrub(event)}
      {...rest}
    >
      {children}
      <Playhead view={view} />
    </div>
  );
}

export function Timeline(): ReactNode {
  const editor = useEditor();
  const view = useEditorState(useShallow(visibleRange));
  const shot = useEditorState(useShallow((state) => shotRange(state.project, state.frame)));
  const shotName = useEditorState(
    ({ project, frame }) => `Shot ${shotIndexAt(project, frame) + 1} of ${project.shots.length}`,
  );
  const { regions, background } = useEditorState(currentShot);
  const selected = useEditorState(selectedRegion);
  const { range, footage } = useEditorState((state) => state.project);
  const showsComfort = useEditorState((state) => state.showsComfort);
  const zoom = ({ deltaY }: WheelEvent): void =>
    editor.set({ timelineRange: zoomedRange(editor.state, Math.exp(deltaY * ZOOM_PER_WHEEL_PIXEL)) });

  return (
    <section className={styles.timeline} aria-label="Timeline">
      <Transport />
      <div className={styles.rulerRow} onWheel={zoom}>
        <span>
          {shotName}
          <small>
            {footage.width} × {footage.height}
          </small>
        </span>
        <Track view={view} data-testid="ruler">
          {ticksFor(view).map((frame) => (
            <span key={frame} className={styles.tick} style={atFrame(frame, view)}>
              {frame}
            </span>
          ))}
          <FilmStrip view={view} />
          {range && (
            <i
              className={styles.range}
              style={overFrames(range, view)}
              title={`In ${range.first}, out ${range.last}`}
            />
          )}
        </Track>
      </div>
      {showsComfort && (
        <div className={styles.chartRow}>
          <span>
            Parallax
            <small>Up is nearer</small>
          </span>
          <Track view={view}>
            <DepthChart view={view} />
          </Track>
        </div>
      )}
      <WithMenu groups={SELECTION_MENU}>
        <div className={styles.rows} tabIndex={0} role="group" aria-label="Keyframes">
          {[...regions.toReversed(), undefined].map((region) => (
            <div
              key={region?.id ?? ''}
              className={styles.row}
              data-selected={region === selected}
              onPointerDown={() => editor.select(region?.id)}
            >
              <span>
                <i style={{ background: region?.colour ?? '#777' }} />
                {region?.name ?? 'Background'}
              </span>
              <Track view={view}>
                <KeyRow {...{ region, shot, view }} depth={region?.depth ?? background} />
              </Track>
            </div>
          ))}
        </div>
      </WithMenu>
    </section>
  );
}
