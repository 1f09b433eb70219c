import { Copy, FileDown, Pencil, Trash2 } from 'lucide-react';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { MAX_NAME_LENGTH } from '@/lib/limits';
import type { ProjectSummary } from '@/lib/project/api';
import { cleanName, newId } from '@/lib/project/document';
import { api, urls } from '../api';
import { forgetHistory } from '../browser-storage';
import { formatDate, formatFootage } from '../format';
import { Button, IconButton } from '../ui/button';
import { ConfirmDeletion } from '../ui/confirm-deletion';
import { Alert } from '../ui/feedback';
import { fieldStyles } from '../ui/fields';
import { Modal } from '../ui/modal';
import { useLoaded } from '../ui/use-loaded';
import styles from './project-list.module.css';

async function rename(id: string, typed: string): Promise<void> {
  const { project, revision } = await api.load(id);
  const renamed = { ...project, name: cleanName(typed, project.name) };
  const { outcome } = await api.save(id, {
    project: renamed,
    masks: {},
    tracked: [],
    baseRevision: revision,
    savedBy: newId(),
  });
  if (outcome !== 'saved')
    throw new Error(`${project.name} was being changed in another tab. Rename it again.`);
}

export function ProjectList(): ReactNode {
  const { value: projects, error, after: refreshAfter, dismiss } = useLoaded(api.projects);
  const [doomed, setDoomed] = useState<ProjectSummary>();
  const [renamed, setRenamed] = useState<ProjectSummary>();

  return (
    <section className={styles.section}>
      <h2>Projects</h2>
      {error && <Alert onClose={dismiss}>{error}</Alert>}
      {projects?.length === 0 && (
        <p>None yet. What you add is kept on this computer and saved as you work.</p>
      )}
      <ul>
        {projects?.map((project) => (
          <li key={project.id}>
            <Link href={urls.editor(project.id)}>
              <img src={urls.poster(project.id)} alt="" loading="lazy" />
              <strong>{project.name}</strong>
              <span>{formatFootage(project.footage)}</span>
              <span>
                {project.regionCount === 1 ? '1 region' : `${project.regionCount} regions`} ·{' '}
                {formatDate(project.updatedAt)}
              </span>
            </Link>
            <div>
              <IconButton
                icon={Pencil}
                label={`Rename ${project.name}`}
                onClick={() => setRenamed(project)}
              />
              <IconButton
                icon={Copy}
                label={`Duplicate ${project.name}`}
                onClick={() => refreshAfter(api.duplicate(project.id))}
              />
              <IconButton
                icon={FileDown}
                label={`Save ${project.name} as a file`}
                onClick={() => location.assign(urls.projectFile(project.id))}
              />
              <IconButton icon={Trash2} label={`Delete ${project.name}`} onClick={() => setDoomed(project)} />
            </div>
          </li>
        ))}
      </ul>
      {renamed && (
        <Modal title="Rename the project" width={420} onClose={() => setRenamed(undefined)}>
          <form
            className={styles.rename}
            action={(form) => {
              refreshAfter(rename(renamed.id, form.get('name') as string));
              setRenamed(undefined);
            }}
          >
            <input
              name="name"
              aria-label="Name"
              className={fieldStyles.select}
              defaultValue={renamed.name}
              maxLength={MAX_NAME_LENGTH}
              required
            />
            <Button isPrimary type="submit">
              Rename
            </Button>
          </form>
        </Modal>
      )}
      {doomed && (
        <ConfirmDeletion
          name={doomed.name}
          onDelete={() => refreshAfter(api.deleteProject(doomed.id).then(() => forgetHistory(doomed.id)))}
          onClose={() => setDoomed(undefined)}
        >
          Its outlines, its exports and Relievo’s copy of the footage go for good. Your own files are not
          touched.
        </ConfirmDeletion>
      )}
    </section>
  );
}
