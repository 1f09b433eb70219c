import {
  ArrowDown,
  ArrowUp,
  Eye,
  EyeOff,
  Focus,
  Lock,
  LockOpen,
  Plus,
  Trash2,
  type LucideIcon,
} from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { modelOf } from '@/lib/depth/models';
import { editRegion, renameRegion, toggleRegion, type RegionSwitch } from '@/lib/editor/region-edits';
import { currentShot, selectedRegion } from '@/lib/editor/state';
import type { Region } from '@/lib/project/document';
import { IconButton } from '../ui/button';
import { TextField } from '../ui/fields';
import { FindSubjects } from './assistant/subjects';
import { CommandButton, keysOf } from './command-button';
import { SELECTION_MENU, WithMenu } from './command-menu';
import { MaskImport } from './mask-import';
import { PanelSection } from './panel-section';
import styles from './region-list.module.css';
import { useEditor, useEditorState } from './workbench';

const SWITCHES: readonly {
  name: RegionSwitch;
  label: string;
  icons: [LucideIcon, LucideIcon];
  command?: string;
}[] = [
  { name: 'isOfInterest', label: 'Spend more bits on', icons: [Focus, Focus] },
  { name: 'isLocked', label: 'Lock', icons: [LockOpen, Lock], command: 'region.lock' },
  { name: 'isHidden', label: 'Hide', icons: [Eye, EyeOff], command: 'region.hide' },
];

function RegionRow({ region, isSelected }: { region: Region; isSelected: boolean }): ReactNode {
  const editor = useEditor();
  const [isRenaming, setIsRenaming] = useState(false);
  const [gesture, setGesture] = useState({});
  return (
    <li data-selected={isSelected} onContextMenu={() => editor.select(region.id)}>
      <input
        type="color"
        aria-label={`Colour of ${region.name}`}
        value={region.colour}
        onChange={({ target }) =>
          editRegion(editor, 'Change colour', region.id, (draft) => void (draft.colour = target.value), {
            gesture,
          })
        }
        onClick={() => setGesture({})}
      />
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
          <small>{region.keyframes.length === 0 ? 'Empty' : modelOf(region.depth.model).label}</small>
        </button>
      )}
      {SWITCHES.map(({ name, label, icons: [off, on], command }) => (
        <IconButton
          key={name}
          icon={region[name] ? on : off}
          label={`${label} ${region.name}`}
          keys={command && keysOf(command)}
          aria-pressed={region[name]}
          onClick={() => toggleRegion(editor, region.id, name)}
        />
      ))}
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
          {regions.length > 0 && <FindSubjects />}
          <MaskImport />
          <CommandButton command="region.add" icon={Plus} />
        </>
      }
    >
      <WithMenu groups={SELECTION_MENU}>
        <ul className={styles.list}>
          {regions.toReversed().map((region) => (
            <RegionRow key={region.id} region={region} isSelected={region === selected} />
          ))}
          <li data-selected={!selected} onContextMenu={() => editor.select(undefined)}>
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
      </WithMenu>
      {regions.length === 0 && (
        <div className={styles.start}>
          <FindSubjects isSpeltOut />
        </div>
      )}
    </PanelSection>
  );
}
