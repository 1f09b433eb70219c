import { ChevronLeft, ChevronRight, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { changeCorner, cornerParams } from '@/lib/depth/mesh';
import type { Mesh } from '@/lib/depth/params';
import { meshPresets } from '@/lib/depth/mesh-presets';
import { applyPreset, editMesh } from '@/lib/editor/depth-edits';
import { erasePickedCorner } from '@/lib/editor/tools/select';
import { IconButton } from '../../ui/button';
import { NumberField } from '../../ui/fields';
import { useEditor, useEditorState } from '../workbench';
import styles from './inspector.module.css';

function MeshIcon({ mesh: { corners, faces } }: { mesh: Mesh }): ReactNode {
  return (
    <svg viewBox="0 0 48 30" aria-hidden>
      {faces.map((face) => {
        const depth = face.reduce((sum, corner) => sum + corners[corner].depth, 0) / face.length;
        const points = face.map((corner) => `${corners[corner].x * 48},${corners[corner].y * 30}`).join(' ');
        return (
          <polygon
            key={points}
            points={points}
            fill={`hsl(0 0% ${16 + 60 * depth}%)`}
            stroke="#141414"
            strokeWidth={0.8}
          />
        );
      })}
    </svg>
  );
}

export function MeshField({
  mesh,
  names,
  keyButton,
}: {
  mesh: Mesh;
  names?: readonly string[];
  keyButton: ReactNode;
}): ReactNode {
  const editor = useEditor();
  const picked = useEditorState((state) => state.pickedCorner);
  const noun = names ? 'joint' : 'corner';
  const count = mesh.corners.length;
  const corner = picked === undefined ? undefined : mesh.corners.at(picked);
  const pickBy = (step: number): void =>
    editor.set({ pickedCorner: picked === undefined ? 0 : (picked + step + count) % count });
  return (
    <>
      {!names && (
        <div className={styles.presets} role="group" aria-label="Presets">
          {meshPresets.map((preset) => (
            <button key={preset.id} type="button" onClick={() => applyPreset(editor, preset)}>
              <MeshIcon mesh={preset.mesh} />
              {preset.label}
            </button>
          ))}
        </div>
      )}
      <div className={styles.cornerBar}>
        <span>
          {picked !== undefined && corner
            ? (names?.[picked] ?? `Corner ${picked + 1} of ${count}`)
            : `Click a ${noun} to edit it`}
        </span>
        <IconButton
          icon={ChevronLeft}
          label={`Previous ${noun}`}
          disabled={count === 0}
          onClick={() => pickBy(-1)}
        />
        <IconButton
          icon={ChevronRight}
          label={`Next ${noun}`}
          disabled={count === 0}
          onClick={() => pickBy(1)}
        />
        {!names && (
          <IconButton
            icon={Trash2}
            label="Remove corner"
            keys="Backspace"
            disabled={!corner}
            onClick={() => erasePickedCorner(editor)}
          />
        )}
        {keyButton}
      </div>
      {picked !== undefined &&
        corner &&
        (['depth', 'x', 'y'] as const).map((name) => (
          <NumberField
            key={name}
            param={cornerParams[name]}
            value={corner[name]}
            onChange={(value, gesture) =>
              editMesh(editor, (old) => changeCorner(old, picked, { [name]: value }), { gesture })
            }
          />
        ))}
    </>
  );
}
