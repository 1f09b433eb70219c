import { ArrowDown, ArrowUp, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { modelOf } from '@/lib/depth/models';
import { renameRegion } from '@/lib/editor/region-edits';
import { currentShot, selectedRegion } from '@/lib/editor/state';
import type { Region } from '@/lib/project/document';
import { TextField } from '../ui/fields';
import { CommandButton } from './command-button';
import { PanelSection } from './panel-section';
import styles from './region-list.module.css';
import { useEditor, useEditorState } from './workbench';

function RegionRow({ region, isSelected }: { region: Region; isSelected: boolean }): ReactNode {
  const editor = useEditor();
  const [isRenaming, setIsRenaming] = useState(false);
  return (
    <li data-selected={isSelected}>
      <i style={{ background: region.colour }} />
      {isRenaming ? (
        <TextField
          className={styles.rename}
          aria-label="Region name"
          autoFocus
          value={region.name}
          onCommit={(name) => renameRegion(editor, region.id, name)}
          onBlur={() => setIsRenaming(false)}
        />
      ) : (
        <button
          type="button"
          className={styles.name}
          aria-pressed={isSelected}
          title="Double-click or press F2 to rename"
          onClick={() => editor.select(region.id)}
          onDoubleClick={() => setIsRenaming(true)}
          onKeyDown={({ key }) => key === 'F2' && setIsRenaming(true)}
        >
          <span>{region.name}</span>
          <small>
            {region.keyframes.length === 0 ? 'No outline yet' : modelOf(region.depth.model).label}
          </small>
        </button>
      )}
    </li>
  );
}

export function RegionList(): ReactNode {
  const editor = useEditor();
  const { regions, background } = useEditorState(currentShot);
  const selected = useEditorState(selectedRegion);
  return (
    <PanelSection
      title="Regions"
      actions={
        <>
          <CommandButton command="region.forward" icon={ArrowUp} />
          <CommandButton command="region.backward" icon={ArrowDown} />
          <CommandButton command="region.delete" icon={Trash2} />
          <CommandButton command="region.add" icon={Plus} />
        </>
      }
    >
      <ul className={styles.list}>
        {regions.toReversed().map((region) => (
          <RegionRow key={region.id} region={region} isSelected={region === selected} />
        ))}
        <li data-selected={!selected}>
          <i />
          <button
            type="button"
            className={styles.name}
            aria-pressed={!selected}
            onClick={() => editor.select(undefined)}
          >
            <span>Background</span>
            <small>{modelOf(background.model).label}</small>
          </button>
        </li>
      </ul>
    </PanelSection>
  );
}
