import { Import } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { addImportedMasks } from '@/lib/editor/region-edits';
import type { ImportedMasks, JobStatus } from '@/lib/project/api';
import { api } from '../api';
import { IconButton } from '../ui/button';
import { Alert, ProgressBar } from '../ui/feedback';
import { TextField } from '../ui/fields';
import { FileButton } from '../ui/file-button';
import { Modal, ModalActions } from '../ui/modal';
import { useFileDrop } from '../ui/use-file-drop';
import { useJob } from '../ui/use-job';
import styles from './imports/imports.module.css';
import { useWorkbench } from './workbench';

/** Masks from other tools, chosen in a dialog or dropped anywhere on the editor. */
export function MaskImport(): ReactNode {
  const { editor, autosave, projectId } = useWorkbench();
  const [isOpen, setIsOpen] = useState(false);
  const [channel, setChannel] = useState('');
  const job = useJob(({ result, notices }: JobStatus<ImportedMasks>) => {
    if (result) addImportedMasks(editor, result);
    editor.set({ notice: notices.join(' ') || undefined });
    setIsOpen(false);
  });
  function add(files: readonly File[]): void {
    setIsOpen(true);
    job.upload(files, undefined, async (upload) => {
      // The server places the masks by the saved shots.
      await autosave.flush();
      return api.startMaskImport(projectId, {
        upload,
        frame: editor.state.frame,
        channel: channel.trim() || undefined,
      });
    });
  }
  useFileDrop(({ files }) => add(files));

  return (
    <>
      <IconButton icon={Import} label="Import masks" onClick={() => setIsOpen(true)} />
      {isOpen && (
        <Modal title="Import masks" width={500} onClose={() => setIsOpen(false)}>
          <p>
            Choose pictures or a video of the footage’s size: grey, cut out with alpha, or with a colour for
            each object. PNG, EXR, ProRes 4444 and WebM all serve. Each object becomes a region. Give one mask
            for every frame of the footage or of this shot, one for this frame, or a few numbered by frame to
            track from.
          </p>
          <label className={styles.channel}>
            EXR channel or layer
            <TextField placeholder="Find it" value={channel} onCommit={setChannel} />
          </label>
          {job.error && <Alert>{job.error}</Alert>}
          {job.progress ? (
            <ProgressBar {...job.progress} onCancel={job.cancel} />
          ) : (
            <ModalActions>
              <FileButton isPrimary picks="files" onFiles={add}>
                Choose masks
              </FileButton>
            </ModalActions>
          )}
        </Modal>
      )}
    </>
  );
}
