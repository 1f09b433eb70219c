'use client';

import { Eye, FolderOpen, MonitorPlay, Play, Upload } from 'lucide-react';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import type { JobStatus } from '@/lib/project/api';
import { api, urls } from '../api';
import { buttonStyles } from '../ui/button';
import { Alert, ProgressBar } from '../ui/feedback';
import { FileButton } from '../ui/file-button';
import { TopBar } from '../ui/top-bar';
import { useJob } from '../ui/use-job';
import { useFileDrop, type Dropped } from '../ui/use-file-drop';
import styles from './home.module.css';
import { ProjectList } from './project-list';
import { ReadingFields } from './reading-fields';
import { chosenFolder, nameOf, startImport, USUAL_CHOICES } from './start-import';

export function Home(): ReactNode {
  const router = useRouter();
  const importer = useJob(({ result = '', notices }: JobStatus) => {
    if (notices.length > 0) sessionStorage.setItem(`relievo:notice:${result}`, notices.join(' '));
    router.push(urls.editor(result));
  });
  const [choices, setChoices] = useState(USUAL_CHOICES);
  const add = (dropped: Dropped): void =>
    importer.send(nameOf(dropped), (upload) => startImport(dropped, choices, upload));
  const isOver = useFileDrop(add);

  return (
    <>
      <TopBar
        right={
          <>
            <Link href="/studies" className={buttonStyles.button}>
              <Eye size={14} aria-hidden /> Viewing tests
            </Link>
            <Link href="/player" className={buttonStyles.button}>
              <MonitorPlay size={14} aria-hidden /> Player
            </Link>
          </>
        }
      />
      <main className={styles.page}>
        <h1>Turn flat footage into stereo</h1>
        <p className={styles.lead}>
          Outline what stands out, give it depth, and export one small file that plays flat anywhere and in 3D
          here.
        </p>
        <div className={styles.starts}>
          <button
            type="button"
            className={styles.demo}
            disabled={importer.progress !== undefined}
            onClick={() => importer.start('Rendering the demo shot', () => api.startImport({ demo: true }))}
          >
            <img src="/api/demo-poster" alt="" />
            <span>
              <Play size={34} aria-hidden />
              <strong>Open the demo</strong>
              <small>Already labelled, so it opens in 3D</small>
            </span>
          </button>
          <section className={styles.drop} data-over={isOver} aria-label="Add footage">
            {importer.progress ? (
              <ProgressBar {...importer.progress} onCancel={importer.cancel} />
            ) : (
              <>
                <Upload size={28} strokeWidth={1.5} aria-hidden />
                <h2>Drop a video, a photo, frames or a .relievo project</h2>
                <div>
                  <FileButton isPrimary picks="files" onFiles={(files) => add({ files })}>
                    Choose files
                  </FileButton>
                  <FileButton icon={FolderOpen} picks="folder" onFiles={(files) => add(chosenFolder(files))}>
                    Choose a folder
                  </FileButton>
                </div>
                <ReadingFields choices={choices} onChange={setChoices} />
              </>
            )}
            {importer.error && <Alert onClose={importer.dismiss}>{importer.error}</Alert>}
          </section>
        </div>
        <ProjectList />
      </main>
    </>
  );
}
