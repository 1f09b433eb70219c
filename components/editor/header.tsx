import {
  ChartSpline,
  Check,
  CloudOff,
  Download,
  FileDown,
  LayoutGrid,
  Redo2,
  RefreshCw,
  Undo2,
} from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useEffect, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { commandOf } from '@/lib/editor/commands';
import { viewModes } from '@/lib/authoring/view-modes';
import { cleanName } from '@/lib/project/document';
import { urls } from '../api';
import { Button, IconButton, Segmented, Tip } from '../ui/button';
import { fieldStyles, TextField } from '../ui/fields';
import { TopBar } from '../ui/top-bar';
import { CommandButton, keysOf } from './command-button';
import styles from './editor-layout.module.css';
import { useEditorState, useWorkbench } from './workbench';

const SAVE_STATES = {
  saved: { icon: Check, text: 'Saved' },
  saving: { icon: RefreshCw, text: 'Saving…' },
  failing: { icon: CloudOff, text: 'Not saved' },
  conflict: { icon: CloudOff, text: 'Not saved' },
};

export function Header(): ReactNode {
  const { editor, autosave, projectId } = useWorkbench();
  const name = useEditorState((state) => state.project.name);
  const viewMode = useEditorState((state) => state.viewMode);
  const showsBoard = useEditorState((state) => state.showsBoard);
  const { icon: SaveIcon, text } = SAVE_STATES[useStore(autosave.status, (status) => status.is)];
  useEffect(() => void (document.title = `${name} · Relievo`), [name]);

  const router = useRouter();

  async function onceSaved(go: () => void): Promise<void> {
    await autosave.flush();
    if (autosave.status.getState().is === 'saved') go();
  }

  return (
    <TopBar
      left={
        <>
          <TextField
            className={styles.projectName}
            aria-label="Project name"
            value={name}
            onCommit={(typed) =>
              editor.edit('Rename project', (project) => void (project.name = cleanName(typed, name)))
            }
          />
          <span
            className={styles.saveState}
            role="status"
            aria-label="Save state"
            data-trouble={SaveIcon === CloudOff}
          >
            <SaveIcon size={13} aria-hidden />
            {text}
          </span>
        </>
      }
      middle={
        <>
          <div className={styles.viewRow}>
            <Segmented
              label="View"
              choices={viewModes.map(({ id, label }) => ({ id, label, keys: keysOf(`view.${id}`) }))}
              value={viewMode}
              onChange={(id) => editor.setViewMode(id)}
            />
          </div>
          <select
            aria-label="View"
            className={`${fieldStyles.select} ${styles.viewList}`}
            value={viewMode}
            onChange={({ target }) => editor.setViewMode(target.value)}
          >
            {viewModes.map(({ id, label }) => (
              <option key={id} value={id}>
                {label}
              </option>
            ))}
          </select>
        </>
      }
      right={
        <>
          <CommandButton command="board" icon={LayoutGrid} aria-pressed={showsBoard} />
          <IconButton
            icon={ChartSpline}
            label="Compare export settings"
            onClick={() => void onceSaved(() => router.push(urls.compare(projectId)))}
          />
          <IconButton
            icon={FileDown}
            label="Save the project as a file"
            onClick={() => void onceSaved(() => location.assign(urls.projectFile(projectId)))}
          />
          <CommandButton command="undo" icon={Undo2} />
          <CommandButton command="redo" icon={Redo2} />
          <Tip text="Export" keys={keysOf('export')}>
            <Button isPrimary icon={Download} onClick={() => editor.run(commandOf('export'))}>
              Export
            </Button>
          </Tip>
        </>
      }
    />
  );
}
