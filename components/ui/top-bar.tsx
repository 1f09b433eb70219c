import Link from 'next/link';
import type { ReactNode } from 'react';
import styles from './top-bar.module.css';

/** The strip at the top of every page. Its mark leads home. */
export function TopBar({
  left,
  middle,
  right,
}: {
  left?: ReactNode;
  middle?: ReactNode;
  right?: ReactNode;
}): ReactNode {
  return (
    <header className={styles.bar}>
      <div>
        <Link href="/" className={styles.brand} aria-label="Relievo: all projects">
          <img src="/icon.svg" alt="" width={22} height={22} />
          <span>Relievo</span>
        </Link>
        {left}
      </div>
      <div>{middle}</div>
      <div>{right}</div>
    </header>
  );
}
