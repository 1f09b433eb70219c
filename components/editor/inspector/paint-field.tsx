import { Eraser } from 'lucide-react';
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { editSelectedDepth } from '@/lib/editor/depth-edits';
import { selectedAnimation } from '@/lib/editor/state';
import { shotRange } from '@/lib/project/document';
import { strokesIn, uncarriedStrokes } from '@/lib/project/paint';
import { plural } from '@/lib/words';
import { IconButton } from '../../ui/button';
import { useEditor, useEditorState } from '../workbench';
import styles from './inspector.module.css';

/** Nothing unless the selection has been painted. */
export function PaintField(): ReactNode {
  const editor = useEditor();
  const strokes = useEditorState(
    useShallow((state) => strokesIn(selectedAnimation(state), shotRange(state.project, state.frame))),
  );
  const isCarrying = useEditorState(({ project }) => uncarriedStrokes(project).length > 0);
  const frame = useEditorState((state) => state.frame);
  if (strokes.length === 0) return null;
  const isHere = strokes.some((stroke) => stroke.frame === frame);
  const erase = (): void =>
    editSelectedDepth(
      editor,
      'Remove paint',
      (depth) =>
        void (depth.paint = isHere ? depth.paint?.filter((stroke) => stroke.frame !== frame) : undefined),
    );
  return (
    <div className={styles.row}>
      <span>
        {plural(strokes.length, 'stroke')} of paint{isCarrying && ', being carried…'}
      </span>
      <IconButton
        icon={Eraser}
        label={isHere ? 'Remove the paint made on this frame' : 'Remove all its paint'}
        onClick={erase}
      />
    </div>
  );
}
