'use client';

import { useState, type ReactNode } from 'react';
import { messageOf } from '@/lib/errors';
import { MAX_NAME_LENGTH } from '@/lib/limits';
import type { Viewing } from '@/lib/quality/study';
import { api, urls } from '../api';
import { Ballot } from './ballot';
import { Showing } from './showing';
import styles from './viewing-room.module.css';

/** A double-stimulus impairment test (ITU-R BT.500), on mid grey. Each vote is stored before the next round. */
export function ViewingRoom({ studyId }: { studyId: string }): ReactNode {
  const [viewing, setViewing] = useState<Viewing>();
  const [isVoting, setIsVoting] = useState(false);
  const [error, setError] = useState<string>();
  const round = viewing?.rounds.at(0);

  function attempt(step: Promise<Viewing>): Promise<void> {
    return step.then(
      (next) => {
        setViewing(next);
        setIsVoting(false);
        setError(undefined);
      },
      (failure: unknown) => setError(messageOf(failure)),
    );
  }

  async function voted(
    { rounds: [{ stimulus }, ...rounds], ...rest }: Viewing,
    score: number,
  ): Promise<Viewing> {
    await api.vote(rest.viewerId, stimulus, score);
    return { ...rest, rounds, voted: rest.voted + 1 };
  }

  return (
    <main className={styles.room}>
      {!viewing && (
        <form
          className={styles.card}
          action={(form) => attempt(api.joinStudy(studyId, form.get('name') as string))}
        >
          <h1>Viewing test</h1>
          <p>
            Each round shows picture A and picture B, twice. A is always the original. Then you rate B against
            A.
          </p>
          <p>If you are interrupted, come back and give the same name to go on.</p>
          <label>
            Your name <input name="name" maxLength={MAX_NAME_LENGTH} autoComplete="off" required />
          </label>
          <button type="submit">Begin</button>
        </form>
      )}
      {viewing && round && !isVoting && !error && (
        <Showing
          key={round.stimulus}
          reference={urls.studyFile(studyId, round.reference)}
          test={urls.studyFile(studyId, round.test)}
          timings={viewing}
          onDone={() => setIsVoting(true)}
          onFailure={() =>
            setError('The pictures could not be loaded. Reload the page, and give the same name to go on.')
          }
        />
      )}
      {viewing && isVoting && (
        <Ballot
          progress={`Round ${viewing.voted + 1} of ${viewing.voted + viewing.rounds.length}`}
          onVote={(score) => attempt(voted(viewing, score))}
        />
      )}
      {viewing && !round && (
        <div className={styles.card}>
          <h1>Thank you</h1>
          <p>All {viewing.voted} of your votes are stored.</p>
          <button type="button" onClick={() => setViewing(undefined)}>
            Next viewer
          </button>
        </div>
      )}
      {error && <p role="alert">{error}</p>}
    </main>
  );
}
