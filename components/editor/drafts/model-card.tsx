import { Download, FolderOpen, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ServedModel } from '@/lib/project/api';
import { formatBytes } from '@/lib/words';
import { api } from '../../api';
import { Button } from '../../ui/button';
import { Alert, ProgressBar } from '../../ui/feedback';
import { FileButton } from '../../ui/file-button';
import { useJob } from '../../ui/use-job';
import styles from './drafts.module.css';

export function ModelFacts({ model: { bytes, licence, source } }: { model: ServedModel }): ReactNode {
  return (
    <span className={styles.facts}>
      {formatBytes(bytes)} · {licence} · from {source.replace(/^https?:\/\//, '')}
    </span>
  );
}

/** A model of the store, to get, add by hand or remove. `after` is told of each change. */
export function ModelCard({
  model,
  after,
}: {
  model: ServedModel;
  after: (change?: Promise<unknown>) => void;
}): ReactNode {
  const { name, label, isInstalled, downloadedBytes, running } = model;
  const job = useJob(() => after());
  return (
    <div className={styles.card} role="group" aria-label={label}>
      <strong>{label}</strong>
      <ModelFacts model={model} />
      {job.error && <Alert>{job.error}</Alert>}
      {job.progress ? (
        <ProgressBar {...job.progress} onCancel={job.cancel} />
      ) : (
        <div className={styles.actions}>
          {isInstalled ? (
            <Button icon={Trash2} onClick={() => after(api.removeModel(name))}>
              Remove
            </Button>
          ) : (
            <>
              <Button
                isPrimary
                icon={Download}
                onClick={() => job.start('Downloading', () => api.installModel(name))}
              >
                {running || downloadedBytes > 0 ? 'Go on downloading' : 'Download'}
              </Button>
              <FileButton
                icon={FolderOpen}
                picks="files"
                onFiles={(files) => job.upload(files, label, (upload) => api.installModel(name, upload))}
              >
                Add its files by hand
              </FileButton>
            </>
          )}
        </div>
      )}
    </div>
  );
}
