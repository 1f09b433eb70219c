import {
  Brush,
  Eraser,
  Keyboard,
  MousePointer2,
  MousePointerClick,
  PaintRoller,
  Pentagon,
  PenTool,
  Scissors,
  WandSparkles,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { tools } from '@/lib/editor/tools';
import { CommandButton } from './command-button';
import styles from './editor-layout.module.css';
import { useEditorState } from './workbench';

const ICONS: Readonly<Record<string, LucideIcon>> = {
  select: MousePointer2,
  click: MousePointerClick,
  graphCut: WandSparkles,
  scissors: Scissors,
  pen: PenTool,
  brush: Brush,
  eraser: Eraser,
  face: Pentagon,
  depthBrush: PaintRoller,
};

export function ToolRail(): ReactNode {
  const active = useEditorState((state) => state.tool);
  return (
    <div className={styles.rail} role="group" aria-label="Tools">
      {tools.map(({ id }) => (
        <CommandButton
          key={id}
          command={`tool.${id}`}
          icon={ICONS[id]}
          isLarge
          tipSide="right"
          aria-pressed={id === active}
        />
      ))}
      <CommandButton command="shortcuts" icon={Keyboard} isLarge tipSide="right" />
    </div>
  );
}
