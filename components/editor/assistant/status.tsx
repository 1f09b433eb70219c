import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { ProgressBar } from '../../ui/feedback';
import { useWorkbench } from '../workbench';
import styles from './assistant.module.css';

export function useIsAssistantBusy(): boolean {
  return useStore(useWorkbench().assistant.status, ({ progress }) => progress !== undefined);
}

export function AssistantStatus(): ReactNode {
  const { assistant } = useWorkbench();
  const { progress } = useStore(assistant.status);
  return (
    progress && (
      <div className={styles.status}>
        <ProgressBar {...progress} onCancel={() => assistant.cancel()} />
      </div>
    )
  );
}
