import { useVirtualizer } from '@tanstack/react-virtual';
import { useEffect, useRef, useState, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { pickedShotsOf, pickShot, pickShots, showBoard } from '@/lib/editor/shot-picking';
import { clamp } from '@/lib/image/geometry';
import { shotIndexAt } from '@/lib/project/document';
import { WithMenu } from '../command-menu';
import { useEditor, useEditorState } from '../workbench';
import styles from './board.module.css';
import { cardId, ShotCard } from './shot-card';

const LEAST_CARD_WIDTH = 290;
/** In pixels: a card's borders and gaps across, and those with its two lines of text down. */
const TRIM = { width: 19, height: 60 };
const MENU = [
  ['shot.approve', 'draft.picked', 'fit.picked'],
  ['copy', 'paste'],
  ['stereo.picked', 'stereo.all', 'stereo.default'],
];

/** Only the rows in view are made, so a whole film is as quick as a reel. `listed` are the indices of the shots on show. */
export function CardGrid({ listed }: { listed: readonly number[] }): ReactNode {
  const editor = useEditor();
  const scroller = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(LEAST_CARD_WIDTH);
  const current = useEditorState(({ project, frame }) => shotIndexAt(project, frame));
  const picked = new Set(useEditorState(useShallow(pickedShotsOf)));
  const { footage } = editor.state.project;
  // Where the keyboard is, while a range grows away from the current shot.
  const [reached, setReached] = useState<{ from: number; to: number }>();
  const active = reached?.from === current ? reached.to : current;
  const columns = Math.max(1, Math.floor(width / LEAST_CARD_WIDTH));
  const cardWidth = Math.floor(width / columns);
  const height =
    Math.round(((cardWidth - TRIM.width) / 2) * Math.min(1.3, footage.height / footage.width)) + TRIM.height;
  // eslint-disable-next-line react-hooks/incompatible-library -- Nothing from it is handed to a memoized child.
  const rows = useVirtualizer({
    count: Math.ceil(listed.length / columns),
    getScrollElement: () => scroller.current,
    estimateSize: () => height,
    scrollPaddingEnd: 16,
  });

  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(contentRect.width));
    if (scroller.current) observer.observe(scroller.current);
    scroller.current?.focus();
    return () => observer.disconnect();
  }, []);
  useEffect(() => rows.measure(), [rows, height]);
  const activeRow = Math.floor(listed.indexOf(active) / columns);
  useEffect(() => void (activeRow >= 0 && rows.scrollToIndex(activeRow)), [rows, activeRow, height]);

  function pick(index: number, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): void {
    pickShot(editor, index, shiftKey ? 'range' : ctrlKey || metaKey ? 'toggle' : 'alone', listed);
    setReached(shiftKey ? { from: current, to: index } : undefined);
  }

  function press(event: MouseEvent): void {
    const card = (event.target as Element).closest<HTMLElement>('[data-index]');
    const index = Number(card?.dataset.index);
    // The menu is for all that are selected, if it is opened on one of them.
    if (card && (event.button === 0 || !picked.has(index))) pick(index, event);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { key, ctrlKey, metaKey } = event;
    const steps: Record<string, number | undefined> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -columns,
      ArrowDown: columns,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[key];
    if (step !== undefined && listed.length > 0)
      pick(listed[clamp(listed.indexOf(active) + step, 0, listed.length - 1)], event);
    else if ((ctrlKey || metaKey) && key.toLowerCase() === 'a') pickShots(editor, listed);
    else if (key === 'Enter' || key === 'Escape') showBoard(editor, false);
    else return;
    event.preventDefault();
  }

  return (
    <WithMenu groups={MENU}>
      <div
        ref={scroller}
        className={styles.scroller}
        role="listbox"
        aria-label="Shots"
        aria-multiselectable
        aria-activedescendant={activeRow >= 0 ? cardId(active) : undefined}
        tabIndex={0}
        onMouseDown={press}
        onDoubleClick={({ target }) =>
          (target as Element).closest('[data-index]') && showBoard(editor, false)
        }
        onKeyDown={onKeyDown}
      >
        <div className={styles.cards} style={{ height: rows.getTotalSize() }}>
          {rows
            .getVirtualItems()
            .flatMap(({ index: row, start }) =>
              listed
                .slice(row * columns, (row + 1) * columns)
                .map((index, column) => (
                  <ShotCard
                    key={index}
                    {...{ index, height }}
                    position={row * columns + column + 1}
                    count={listed.length}
                    isPicked={picked.has(index)}
                    isCurrent={index === current}
                    isActive={index === active}
                    left={column * cardWidth}
                    top={start}
                    width={cardWidth}
                  />
                )),
            )}
        </div>
      </div>
    </WithMenu>
  );
}
