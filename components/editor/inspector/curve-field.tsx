import { useEffect, useRef, useState, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import type { MapReading } from '@/lib/authoring/map-reading';
import { curveFavouring, curveThrough } from '@/lib/depth/directing/curve';
import { addCurvePoint, moveCurvePoint, setCurve } from '@/lib/editor/curve-edits';
import { currentShot } from '@/lib/editor/state';
import type { Point } from '@/lib/image/geometry';
import { importedDepthAt } from '@/lib/project/document';
import { Button } from '../../ui/button';
import { PanelSection } from '../panel-section';
import { useEditorState, useWorkbench } from '../workbench';
import styles from './curve-field.module.css';

const SAMPLES = 64;
const STEP = 0.01;
const ARROWS: Readonly<Record<string, Point | undefined>> = {
  ArrowLeft: { x: -STEP, y: 0 },
  ArrowRight: { x: STEP, y: 0 },
  ArrowUp: { x: 0, y: STEP },
  ArrowDown: { x: 0, y: -STEP },
};

/** It is read while the playhead rests. */
function useMapReading(): MapReading | undefined {
  const { preview } = useWorkbench();
  const subject = useEditorState(({ frame, selection, isPlaying, draftedCount, project }) =>
    isPlaying ? undefined : [frame, selection, draftedCount, importedDepthAt(project, frame)?.id].join(),
  );
  const [reading, setReading] = useState<MapReading>();
  useEffect(() => {
    // A map that cannot be read is reported by the preview.
    const read = (): void => void preview.readMap().then(setReading, () => undefined);
    const timer = subject === undefined ? undefined : setTimeout(read, 150);
    return () => clearTimeout(timer);
  }, [preview, subject]);
  return reading;
}

function CurveField(): ReactNode {
  const { editor } = useWorkbench();
  const curve = useEditorState((state) => currentShot(state).curve) ?? [];
  const reading = useMapReading();
  const drag = useRef<{ index: number }>(undefined);
  const levelOf = curveThrough(curve);
  const histogram = reading?.histogram ?? [];
  const tallest = Math.max(...histogram);
  const line = Array.from({ length: SAMPLES + 1 }, (_, at) => `${at / SAMPLES},${1 - levelOf(at / SAMPLES)}`);

  function placeOf({ clientX, clientY, currentTarget }: PointerEvent): Point {
    const { left, bottom, width, height } = currentTarget.getBoundingClientRect();
    return { x: (clientX - left) / width, y: (bottom - clientY) / height };
  }
  function press(event: PointerEvent): void {
    if (event.button !== 0) return;
    const { point } = (event.target as HTMLElement).dataset;
    const gesture = { index: Number(point) };
    if (point === undefined) gesture.index = addCurvePoint(editor, placeOf(event), { gesture });
    drag.current = gesture.index >= 0 ? gesture : undefined;
    (event.target as Element).setPointerCapture(event.pointerId);
  }
  function move(event: PointerEvent): void {
    if (drag.current) moveCurvePoint(editor, drag.current.index, placeOf(event), { gesture: drag.current });
  }
  const removePoint = (index: number): void => setCurve(editor, curve.toSpliced(index, 1));
  function nudge(event: KeyboardEvent, index: number): void {
    const by = ARROWS[event.key];
    if (by) moveCurvePoint(editor, index, { x: curve[index].x + by.x, y: curve[index].y + by.y });
    else if (event.key === 'Delete' || event.key === 'Backspace') removePoint(index);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <PanelSection title="Depth curve">
      <div
        className={styles.plot}
        data-testid="curve"
        onPointerDown={press}
        onPointerMove={move}
        onLostPointerCapture={() => (drag.current = undefined)}
      >
        <svg
          viewBox="0 0 1 1"
          preserveAspectRatio="none"
          role="img"
          aria-label="The curve, over a histogram of the map from far to near"
        >
          {reading && (
            <rect
              className={styles.subject}
              x={reading.subject[0]}
              width={reading.subject[1] - reading.subject[0]}
              height={1}
            />
          )}
          {histogram.map((share, bin) => {
            const height = Math.sqrt(share / tallest);
            return (
              <rect
                key={bin}
                x={bin / histogram.length}
                y={1 - height}
                width={1 / histogram.length}
                height={height}
              />
            );
          })}
          <polyline points={line.join(' ')} />
        </svg>
        {curve.map(({ x, y }, index) => (
          <button
            key={index}
            type="button"
            data-point={index}
            aria-label={`Curve point: ${x.toFixed(2)} becomes ${y.toFixed(2)}`}
            style={{ left: `${100 * x}%`, bottom: `${100 * y}%` }}
            onKeyDown={(event) => nudge(event, index)}
            onDoubleClick={() => removePoint(index)}
          />
        ))}
      </div>
      <div className={styles.row}>
        <span>Far</span>
        <span>Steeper gets more depth</span>
        <span>Near</span>
      </div>
      <div className={styles.row}>
        <Button
          disabled={!reading}
          onClick={() => reading && setCurve(editor, curveFavouring(reading.subject[0], reading.subject[1]))}
        >
          Favour the subject
        </Button>
        <Button disabled={curve.length === 0} onClick={() => setCurve(editor, [])}>
          Straighten
        </Button>
      </div>
    </PanelSection>
  );
}

/** Only where there is a map for it to work on. */
export function CurveSection(): ReactNode {
  return (
    useEditorState(({ project, frame }) => importedDepthAt(project, frame) !== undefined) && <CurveField />
  );
}
