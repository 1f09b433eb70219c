import { Import } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { addImportedDepth } from '@/lib/editor/depth-edits';
import type { JobStatus } from '@/lib/project/api';
import { importedDepthAt, type ImportedDepth } from '@/lib/project/document';
import { api } from '../../api';
import { Button, Segmented } from '../../ui/button';
import { Alert, ProgressBar } from '../../ui/feedback';
import { FileButton } from '../../ui/file-button';
import { Modal, ModalActions } from '../../ui/modal';
import { useJob } from '../../ui/use-job';
import { useEditorState, useWorkbench } from '../workbench';

const NEAR_ENDS = [
  { id: 'usual', label: 'As usual', hint: "White is near, but an EXR's Z channel holds distances" },
  { id: 'white', label: 'White is near' },
  { id: 'black', label: 'Black is near' },
];

function describe({ name, first, last }: ImportedDepth): string {
  return first === last ? name : `${name}, for frames ${first} to ${last}`;
}

/** Says which imported depth this frame has, and brings in another. */
export function DepthImport(): ReactNode {
  const { editor, autosave, projectId } = useWorkbench();
  const imported = useEditorState((state) => importedDepthAt(state.project, state.frame));
  const [isOpen, setIsOpen] = useState(false);
  const [near, setNear] = useState('usual');
  const job = useJob(({ result }: JobStatus<ImportedDepth>) => {
    if (result) addImportedDepth(editor, result);
    setIsOpen(false);
  });
  function add(files: readonly File[]): void {
    job.upload(files, undefined, async (upload) => {
      // The server places the depth by the saved shots.
      await autosave.flush();
      return api.startDepthImport(projectId, {
        upload,
        frame: editor.state.frame,
        near: near === 'usual' ? undefined : near,
      });
    });
  }

  return (
    <>
      <p>{imported ? describe(imported) : 'This frame has no map yet, so it lies flat.'}</p>
      <Button icon={Import} onClick={() => setIsOpen(true)}>
        Import depth
      </Button>
      {isOpen && (
        <Modal title="Import depth" width={500} onClose={() => setIsOpen(false)}>
          <p>
            Choose a grey video, or a PNG or EXR file for each frame, for all the footage or for this shot.
            They may be of any size: small maps are enlarged along the picture’s edges.
          </p>
          {job.error && <Alert>{job.error}</Alert>}
          {job.progress ? (
            <ProgressBar {...job.progress} onCancel={job.cancel} />
          ) : (
            <ModalActions>
              <Segmented label="Near end" choices={NEAR_ENDS} value={near} onChange={setNear} />
              <FileButton isPrimary picks="files" onFiles={add}>
                Choose depth
              </FileButton>
            </ModalActions>
          )}
        </Modal>
      )}
    </>
  );
}
