import Link from 'next/link';
import { useEffect, useState, type ReactNode } from 'react';
import { messageOf } from '@/lib/errors';
import { buttonStyles } from '../ui/button';
import { Alert } from '../ui/feedback';
import { TopBar } from '../ui/top-bar';
import { EditorLayout } from './editor-layout';
import styles from './editor-layout.module.css';
import { openWorkbench, WorkbenchContext, type Workbench } from './workbench';

export function EditorLoader({ projectId }: { projectId: string }): ReactNode {
  const [workbench, setWorkbench] = useState<Workbench>();
  const [error, setError] = useState<string>();

  useEffect(() => {
    let isWanted = true;
    const opening = openWorkbench(projectId);
    opening.then(
      (opened) => isWanted && setWorkbench(opened),
      (failure: unknown) => setError(messageOf(failure)),
    );
    return () => {
      isWanted = false;
      opening.then(
        (opened) => opened.close(),
        () => undefined,
      );
    };
  }, [projectId]);

  if (workbench) {
    return (
      <WorkbenchContext value={workbench}>
        <EditorLayout />
      </WorkbenchContext>
    );
  }
  return (
    <div className={styles.editor}>
      <TopBar />
      <main className={styles.waiting}>
        {error ? (
          <>
            <Alert>{error}</Alert>
            <Link href="/" className={buttonStyles.button}>
              Back to projects
            </Link>
          </>
        ) : (
          'Opening the project…'
        )}
      </main>
    </div>
  );
}
