import { useEffect, useState, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import type { EditorState } from '@/lib/editor/state';
import { toolOf } from '@/lib/editor/tools';
import type { Point } from '@/lib/image/geometry';
import { stereoAt } from '@/lib/project/stereo-at';
import { parallaxAt } from '@/lib/stereo/synthesis';
import { useEditorState, useWorkbench } from '../workbench';
import styles from './viewer.module.css';

/** The depth is looked up once the pointer has rested this long, so that it never holds up a drag. */
const REST_MS = 80;

function pixelUnderPointer({ pointer, project: { footage }, isPlaying }: EditorState): Point | undefined {
  if (
    !pointer ||
    isPlaying ||
    pointer.x < 0 ||
    pointer.y < 0 ||
    pointer.x >= footage.width ||
    pointer.y >= footage.height
  )
    return undefined;
  return { x: Math.floor(pointer.x), y: Math.floor(pointer.y) };
}

function Readout({ pixel }: { pixel: Point }): ReactNode {
  const { preview } = useWorkbench();
  const shown = useStore(preview.shown);
  const stereo = useEditorState(useShallow(({ project, frame }) => stereoAt(project, frame)));
  const [depth, setDepth] = useState<number>();
  useEffect(() => {
    const timer = setTimeout(
      () => void preview.depthAt(pixel).then(setDepth, () => setDepth(undefined)),
      REST_MS,
    );
    return () => clearTimeout(timer);
  }, [preview, pixel, shown]);
  return (
    <span className={styles.readout} data-testid="readout">
      {pixel.x}, {pixel.y}
      {depth !== undefined &&
        ` · depth ${depth.toFixed(3)} · parallax ${parallaxAt(depth, stereo).toFixed(2)}%`}
    </span>
  );
}

export function StatusLine(): ReactNode {
  const hint = useEditorState((state) => toolOf(state.tool).hint(state.toolState, state));
  const pixel = useEditorState(useShallow(pixelUnderPointer));
  return (
    <div className={styles.status}>
      <span title={hint} data-testid="hint">
        {hint}
      </span>
      {pixel && <Readout pixel={pixel} />}
    </div>
  );
}
