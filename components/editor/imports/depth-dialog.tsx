import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { DepthChoices } from '@/lib/depth/reading';
import { addImportedDepth } from '@/lib/editor/depth-edits';
import { messageOf } from '@/lib/errors';
import type { DepthPreview, JobStatus } from '@/lib/project/api';
import type { ImportedDepth } from '@/lib/project/document';
import { api } from '../../api';
import { Button } from '../../ui/button';
import { Alert, ProgressBar } from '../../ui/feedback';
import { FileButton } from '../../ui/file-button';
import { Modal, ModalActions } from '../../ui/modal';
import { useJob } from '../../ui/use-job';
import { useWorkbench } from '../workbench';
import { DepthReadingFields } from './depth-reading-fields';

/** Uploaded depth that the artist has not accepted yet. */
interface Offer {
  readonly upload: string;
  readonly choices: DepthChoices;
  readonly preview: DepthPreview;
}

const discard = (upload?: string): void => void (upload && api.discardUpload(upload).catch(() => undefined));

export function DepthImportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { editor, autosave, projectId } = useWorkbench();
  const { frame } = editor.state;
  const [offer, setOffer] = useState<Offer>();
  const [error, setError] = useState<string>();
  const [isReading, setIsReading] = useState(false);
  /** The upload that is this dialog's to clear away. */
  const waiting = useRef<string>(undefined);
  useEffect(() => () => discard(waiting.current), []);
  const job = useJob(({ result }: JobStatus<ImportedDepth>) => {
    if (result) addImportedDepth(editor, result);
    onClose();
  });

  async function show(upload: string, choices: DepthChoices): Promise<void> {
    setError(undefined);
    const preview = await api.previewDepth(projectId, { upload, frame, ...choices });
    if (waiting.current === upload) setOffer({ upload, choices, preview });
  }

  function add(files: readonly File[]): void {
    setOffer(undefined);
    job.upload(files, undefined, async (upload) => {
      discard(waiting.current);
      waiting.current = upload;
      // The server places the depth by the saved shots.
      await autosave.flush();
      await show(upload, {});
      return undefined;
    });
  }

  function choose({ upload }: Offer, choices: DepthChoices): void {
    setIsReading(true);
    show(upload, choices)
      .catch((failure: unknown) => setError(messageOf(failure)))
      .finally(() => setIsReading(false));
  }

  function accept({ upload, choices }: Offer): void {
    waiting.current = undefined;
    setOffer(undefined);
    job.start('Storing the depth', () => api.startDepthImport(projectId, { upload, frame, ...choices }));
  }

  return (
    <Modal title="Import depth" width={offer ? 720 : 500} onClose={onClose}>
      {offer ? (
        <DepthReadingFields {...offer} isReading={isReading} onChoose={(choices) => choose(offer, choices)} />
      ) : (
        <p>
          Choose depth for all the footage or for this shot: a grey or RGB-D video, a NumPy file, a portrait
          photo, or a PNG, EXR, TIFF or PFM file for each frame. It may be of any size. You will see how it is
          read before it is used.
        </p>
      )}
      {(error ?? job.error) && <Alert>{error ?? job.error}</Alert>}
      {job.progress ? (
        <ProgressBar {...job.progress} onCancel={job.cancel} />
      ) : (
        <ModalActions>
          <FileButton isPrimary={!offer} picks="files" onFiles={add}>
            {offer ? 'Choose other files' : 'Choose depth'}
          </FileButton>
          {offer && (
            <Button isPrimary disabled={isReading || !offer.preview.read} onClick={() => accept(offer)}>
              Use this depth
            </Button>
          )}
        </ModalActions>
      )}
    </Modal>
  );
}
