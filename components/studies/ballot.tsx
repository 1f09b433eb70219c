import { useState, type ReactNode } from 'react';
import { adjectiveOf, ADJECTIVES } from '@/lib/quality/opinions';
import styles from './viewing-room.module.css';

/** The slider must be touched, so that a double-click cannot cast a vote of 50. */
export function Ballot({
  progress,
  onVote,
}: {
  progress: string;
  onVote: (score: number) => Promise<void>;
}): ReactNode {
  const [score, setScore] = useState<number>();
  const [isSending, setIsSending] = useState(false);

  function send(vote: number): void {
    setIsSending(true);
    void onVote(vote).finally(() => setIsSending(false));
  }

  return (
    <form className={styles.card} action={() => void (score !== undefined && send(score))}>
      <h1>How does B look, against A?</h1>
      <div className={styles.scale}>
        <input
          type="range"
          aria-label="Your rating"
          aria-valuetext={score === undefined ? 'Not rated' : `${score}, ${adjectiveOf(score)}`}
          min={0}
          max={100}
          value={score ?? 50}
          autoFocus
          onChange={({ target }) => setScore(target.valueAsNumber)}
          onClick={({ currentTarget }) => setScore(currentTarget.valueAsNumber)}
        />
        <ul>
          {ADJECTIVES.toReversed().map((adjective) => (
            <li key={adjective}>{adjective}</li>
          ))}
        </ul>
      </div>
      <output>{score === undefined ? 'Move the slider' : `${score} · ${adjectiveOf(score)}`}</output>
      <button type="submit" disabled={score === undefined || isSending}>
        Vote
      </button>
      <p>{progress}</p>
    </form>
  );
}
