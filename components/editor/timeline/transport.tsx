import {
  ArrowRightFromLine,
  ArrowRightToLine,
  DiamondPlus,
  MoveHorizontal,
  SquareSplitHorizontal,
  TrendingDown,
  X,
  CircleStop,
  Route,
  ChevronFirst,
  ChevronLast,
  ChevronLeft,
  ChevronRight,
  ChevronsLeft,
  ChevronsRight,
  DiamondMinus,
  Pause,
  Play,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/shallow';
import { selectedKeyframe } from '@/lib/editor/state';
import { trackingProgress } from '@/lib/editor/tracking';
import { formatSeconds } from '@/lib/words';
import { parseNumber, TextField } from '../../ui/fields';
import { CommandButton } from '../command-button';
import { useEditorState, useWorkbench } from '../workbench';
import styles from './timeline.module.css';

function TrackingState(): ReactNode {
  const isOn = useEditorState((state) => state.isTrackingOn);
  const { left, total } = useEditorState(useShallow(trackingProgress));
  if (isOn && left === 0) return null;
  return (
    <div className={styles.tracking} data-testid="tracking">
      <span>
        {isOn ? 'Tracking' : 'Tracking stopped'}
        {left > 0 && `, ${left} to go`}
      </span>
      <progress value={total - left} max={total} aria-label="Tracking" />
      <CommandButton command="tracking" icon={isOn ? CircleStop : Route} tipSide="top" />
    </div>
  );
}

export function Transport(): ReactNode {
  const { editor, preview } = useWorkbench();
  const frame = useEditorState((state) => state.frame);
  const isPlaying = useEditorState((state) => state.isPlaying);
  const speed = useEditorState((state) => state.speed);
  const hasKeyframe = useEditorState((state) => selectedKeyframe(state) !== undefined);
  return (
    <div className={styles.transport}>
      <div>
        <TextField
          aria-label="Frame"
          inputMode="numeric"
          value={String(frame)}
          onCommit={(text) => Number.isFinite(parseNumber(text)) && editor.goTo(parseNumber(text))}
        />
        <span>
          {formatSeconds(preview.times[frame] ?? 0, 2)}
          {isPlaying && speed !== 1 && ` · ${speed}×`}
        </span>
        <TrackingState />
      </div>
      <div>
        <CommandButton command="frame.first" icon={ChevronFirst} tipSide="top" />
        <CommandButton command="keyframe.previous" icon={ChevronsLeft} tipSide="top" />
        <CommandButton command="frame.previous" icon={ChevronLeft} tipSide="top" />
        <CommandButton
          command="play"
          icon={isPlaying ? Pause : Play}
          tipSide="top"
          isLarge
          aria-pressed={isPlaying}
        />
        <CommandButton command="frame.next" icon={ChevronRight} tipSide="top" />
        <CommandButton command="keyframe.next" icon={ChevronsRight} tipSide="top" />
        <CommandButton command="frame.last" icon={ChevronLast} tipSide="top" />
      </div>
      <div>
        <CommandButton
          command="keyframe.toggle"
          icon={hasKeyframe ? DiamondMinus : DiamondPlus}
          tipSide="top"
        />
        <CommandButton command="keyframe.weakest" icon={TrendingDown} tipSide="top" />
        <CommandButton command="cut.toggle" icon={SquareSplitHorizontal} tipSide="top" />
        <CommandButton command="range.in" icon={ArrowRightFromLine} tipSide="top" />
        <CommandButton command="range.out" icon={ArrowRightToLine} tipSide="top" />
        <CommandButton command="range.clear" icon={X} tipSide="top" />
        <CommandButton command="timeline.fit" icon={MoveHorizontal} tipSide="top" />
      </div>
    </div>
  );
}
