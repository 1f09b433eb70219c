import { useState, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { clamp, type Point } from '@/lib/image/geometry';
import { Segmented } from '../ui/button';
import { fieldStyles, Slider } from '../ui/fields';
import styles from './wipe.module.css';

export interface Still {
  readonly url: string;
  readonly label: string;
  readonly detail: string;
}

const SIDES = ['Left', 'Right'];
const ZOOMS = ['2', '4', '8'].map((id) => ({ id, label: `${id}×` }));
const ARROWS: Readonly<Record<string, Point | undefined>> = {
  ArrowLeft: { x: -0.01, y: 0 },
  ArrowRight: { x: 0.01, y: 0 },
  ArrowUp: { x: 0, y: -0.01 },
  ArrowDown: { x: 0, y: 0.01 },
};

/** Two stills under a wipe, and beside them one spot of each, magnified. Places are shares of the picture. */
export function Wipe({ stills }: { stills: readonly Still[] }): ReactNode {
  const [chosen, setChosen] = useState([0, Math.min(3, stills.length - 1)]);
  const [split, setSplit] = useState(0.5);
  const [spot, setSpot] = useState<Point>({ x: 0.5, y: 0.5 });
  const [zoom, setZoom] = useState('4');
  const [left, right] = chosen.map((at) => stills[at]);

  function point({ currentTarget, clientX, clientY, buttons }: PointerEvent): void {
    const box = currentTarget.getBoundingClientRect();
    const at = {
      x: clamp((clientX - box.left) / box.width, 0, 1),
      y: clamp((clientY - box.top) / box.height, 0, 1),
    };
    setSpot(at);
    if (buttons === 1) setSplit(at.x);
  }

  function nudge(event: KeyboardEvent): void {
    const step = ARROWS[event.key];
    if (!step) return;
    event.preventDefault();
    setSpot({ x: clamp(spot.x + step.x, 0, 1), y: clamp(spot.y + step.y, 0, 1) });
  }

  return (
    <section aria-label="By eye">
      <h2>By eye</h2>
      <div className={styles.wipe}>
        <div>
          <div
            className={styles.stage}
            role="application"
            aria-label="Drag to wipe. The pointer or the arrow keys move the magnifier"
            tabIndex={0}
            onPointerDown={point}
            onPointerMove={point}
            onKeyDown={nudge}
          >
            <img src={right.url} alt={right.label} draggable={false} />
            <img
              src={left.url}
              alt={left.label}
              draggable={false}
              style={{ clipPath: `inset(0 ${100 - 100 * split}% 0 0)` }}
            />
            <hr style={{ left: `${100 * split}%` }} />
            <span style={{ left: `${100 * spot.x}%`, top: `${100 * spot.y}%` }} />
          </div>
          <Slider
            aria-label="Wipe"
            min={0}
            max={1}
            step={0.005}
            value={split}
            onChange={({ target }) => setSplit(target.valueAsNumber)}
          />
        </div>
        <div className={styles.sides}>
          {[left, right].map(({ url, detail }, side) => (
            <figure key={side}>
              <select
                aria-label={`${SIDES[side]} picture`}
                className={fieldStyles.select}
                value={chosen[side]}
                onChange={({ target }) => setChosen(chosen.with(side, Number(target.value)))}
              >
                {stills.map(({ label }, at) => (
                  <option key={at} value={at}>
                    {label}
                  </option>
                ))}
              </select>
              <div className={styles.magnifier} role="img" aria-label={`${SIDES[side]} magnifier`}>
                <img
                  src={url}
                  alt=""
                  style={{ transform: `scale(${zoom}) translate(${-100 * spot.x}%, ${-100 * spot.y}%)` }}
                />
              </div>
              <figcaption>{detail}</figcaption>
            </figure>
          ))}
          <Segmented label="Magnification" choices={ZOOMS} value={zoom} onChange={setZoom} />
        </div>
      </div>
    </section>
  );
}
