import { ScanSearch } from 'lucide-react';
import type { ReactNode } from 'react';
import { addSubjects } from '@/lib/editor/assisted-edits';
import { usesMaskModel } from '@/lib/editor/state';
import { shotRange } from '@/lib/project/document';
import { Button, IconButton } from '../../ui/button';
import { useWorkbench } from '../workbench';
import { useIsAssistantBusy } from './status';

export function FindSubjects({ isSpeltOut = false }): ReactNode {
  const { editor, assistant } = useWorkbench();
  function find(): void {
    const { project, frame } = editor.state;
    const shot = shotRange(project, frame);
    assistant.run('Finding subjects', async ({ remote, onProgress }) =>
      addSubjects(editor, shot, await remote.findSubjects(shot, usesMaskModel(editor.state), onProgress)),
    );
  }
  const shared = { icon: ScanSearch, disabled: useIsAssistantBusy(), onClick: find };
  return isSpeltOut ? (
    <Button {...shared}>Find subjects</Button>
  ) : (
    <IconButton {...shared} label="Find subjects" />
  );
}
