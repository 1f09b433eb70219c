import {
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
import { formatFootage, formatSeconds } from '../../format';
import { parseNumber, TextField } from '../../ui/fields';
import { CommandButton } from '../command-button';
import { useEditorState, useWorkbench } from '../workbench';
import styles from './timeline.module.css';

export function Transport(): ReactNode {
  const { editor, preview } = useWorkbench();
  const frame = useEditorState((state) => state.frame);
  const isPlaying = useEditorState((state) => state.isPlaying);
  const footage = useEditorState((state) => state.project.footage);
  return (
    <div className={styles.transport}>
      <div>
        <TextField
          aria-label="Frame"
          inputMode="numeric"
          value={String(frame)}
          onCommit={(text) => Number.isFinite(parseNumber(text)) && editor.goTo(parseNumber(text))}
        />
        <span>{formatSeconds(preview.times[frame] ?? 0, 2)}</span>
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
        <CommandButton command="keyframe.delete" icon={DiamondMinus} tipSide="top" />
        <span>{formatFootage(footage)}</span>
      </div>
    </div>
  );
}
