import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { Button } from '../ui/button';
import { Alert } from '../ui/feedback';
import { AssistantStatus } from './assistant/status';
import styles from './editor-layout.module.css';
import { useEditorState, useWorkbench } from './workbench';

export function Notices(): ReactNode {
  const { editor, autosave } = useWorkbench();
  const notice = useEditorState((state) => state.notice);
  const status = useStore(autosave.status);
  function loadTheirs(): void {
    autosave.abandon();
    location.reload();
  }
  return (
    <div className={styles.notices}>
      {status.is === 'failing' && (
        <Alert>
          {status.cause} Your edits are kept in this browser, and will be saved when that is mended.
        </Alert>
      )}
      {status.is === 'conflict' && (
        <Alert>
          This project was changed in another tab.
          <Button onClick={() => void autosave.overwrite()}>Keep this version</Button>
          <Button onClick={loadTheirs}>Load the other</Button>
        </Alert>
      )}
      <AssistantStatus />
      {notice && <Alert onClose={() => editor.set({ notice: undefined })}>{notice}</Alert>}
    </div>
  );
}
