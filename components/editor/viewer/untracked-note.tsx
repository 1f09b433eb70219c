import type { ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { untrackedRegions } from '@/lib/editor/tracking';
import { useEditorState } from '../workbench';
import styles from './viewer.module.css';

export function UntrackedNote(): ReactNode {
  const regions = useEditorState(useShallow(untrackedRegions));
  const isTrackingOn = useEditorState((state) => state.isTrackingOn);
  if (regions.length === 0) return null;
  return (
    <p className={styles.untracked} data-testid="untracked">
      Not tracked here yet: {regions.map(({ name }) => name).join(', ')}.
      {!isTrackingOn && ' T resumes tracking.'}
    </p>
  );
}
