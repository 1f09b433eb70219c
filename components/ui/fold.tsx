import { useState, type ReactNode } from 'react';
import styles from './fold.module.css';

/** Those that are open stay so from one selection to the next. */
const opened = new Set<string>();

/** Settings that are seldom needed. */
export function Fold({ label, children }: { label: string; children: ReactNode }): ReactNode {
  const [isOpen] = useState(opened.has(label));
  return (
    <details
      className={styles.fold}
      open={isOpen}
      onToggle={({ currentTarget }) => (currentTarget.open ? opened.add(label) : opened.delete(label))}
    >
      <summary>{label}</summary>
      {children}
    </details>
  );
}
