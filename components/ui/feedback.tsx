import { TriangleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { JobStatus } from '@/lib/project/api';
import { formatBytes, formatSeconds } from '@/lib/words';
import { Button, IconButton } from './button';
import styles from './feedback.module.css';

export function Alert({ children, onClose }: { children: ReactNode; onClose?: () => void }): ReactNode {
  return (
    <div className={styles.alert} role="alert">
      <TriangleAlert size={15} aria-hidden />
      <div>{children}</div>
      {onClose && <IconButton icon={X} label="Dismiss" onClick={onClose} />}
    </div>
  );
}

export interface Progress {
  readonly title: string;
  readonly detail: string;
  /** From 0 to 1. */
  readonly share: number;
}

export function jobProgress(
  title: string,
  { done, total, unit = 'frames', secondsLeft, isWaiting, isUnreachable }: JobStatus<unknown>,
): Progress {
  if (isUnreachable)
    return { title, detail: 'The server cannot be reached. Waiting for it…', share: done / (total || 1) };
  if (total === 0)
    return { title, detail: isWaiting ? 'Waiting for another export…' : 'Starting…', share: 0 };
  const timeLeft =
    done === total
      ? ' · finishing'
      : secondsLeft === undefined
        ? ''
        : ` · ${formatSeconds(secondsLeft)} left`;
  const count =
    unit === 'bytes' ? `${formatBytes(done)} of ${formatBytes(total)}` : `${done} of ${total} ${unit}`;
  return { title, detail: count + timeLeft, share: done / total };
}

export function ProgressBar({
  title,
  detail,
  share,
  onCancel,
}: Progress & { onCancel: () => void }): ReactNode {
  return (
    <div className={styles.progress}>
      <strong>{title}</strong>
      <span>{detail}</span>
      <progress value={share} aria-label={title} />
      <Button onClick={onCancel}>Cancel</Button>
    </div>
  );
}
