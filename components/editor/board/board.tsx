import { Check, Sparkles } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { comfortOf } from '@/lib/editor/comfort';
import { pickedShotsOf } from '@/lib/editor/shot-picking';
import type { EditorState } from '@/lib/editor/state';
import { Segmented } from '../../ui/button';
import { CommandTextButton } from '../command-button';
import { useEditorState } from '../workbench';
import styles from './board.module.css';
import { CardGrid } from './card-grid';

const FILTERS = [
  { id: 'all', label: 'All', none: '' },
  { id: 'open', label: 'Not approved', none: 'Every shot is approved.' },
  { id: 'warned', label: 'With warnings', none: 'No shot has a warning.' },
] as const;
type Filter = (typeof FILTERS)[number]['id'];

function listedIn(state: EditorState, filter: Filter): number[] {
  const { warningsByShot } = comfortOf(state);
  return state.project.shots.flatMap(({ status }, index) => {
    const isListed = { all: true, open: status !== 'approved', warned: warningsByShot[index].length > 0 };
    return isListed[filter] ? index : [];
  });
}

/** The whole film at a glance, shot by shot. */
export function Board(): ReactNode {
  const [filter, setFilter] = useState<Filter>('all');
  const listed = useEditorState(useShallow((state) => listedIn(state, filter)));
  const pickedCount = useEditorState((state) => pickedShotsOf(state).length);
  const areApproved = useEditorState((state) =>
    pickedShotsOf(state).every((index) => state.project.shots[index].status === 'approved'),
  );
  const isReading = useEditorState(({ readingsLeft }) => readingsLeft > 0);
  return (
    <section className={styles.board} aria-label="Shot board">
      <div className={styles.bar}>
        <Segmented label="Show" choices={FILTERS} value={filter} onChange={setFilter} />
        <span>
          {isReading && 'Checking comfort… '}
          {pickedCount} selected
        </span>
        <CommandTextButton command="draft.picked" icon={Sparkles}>
          Draft
        </CommandTextButton>
        <CommandTextButton command="fit.picked">Fit</CommandTextButton>
        <CommandTextButton command="stereo.picked">Apply stereo</CommandTextButton>
        <CommandTextButton command="shot.approve" icon={Check}>
          {areApproved ? 'Reopen' : 'Approve'}
        </CommandTextButton>
      </div>
      {listed.length > 0 ? (
        <CardGrid listed={listed} />
      ) : (
        <p className={styles.empty}>{FILTERS.find(({ id }) => id === filter)?.none}</p>
      )}
    </section>
  );
}
