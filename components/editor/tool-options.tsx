import { Maximize, ZoomIn, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { slider } from '@/lib/depth/params';
import { BRUSH_RADII } from '@/lib/editor/commands';
import { viewportOf, type CutMode, type ToolSettings } from '@/lib/editor/state';
import { toolOf } from '@/lib/editor/tools';
import { chooseCutMode, cutModeOf } from '@/lib/editor/tools/graph-cut';
import { Segmented, type Choice } from '../ui/button';
import { CheckField, NumberField } from '../ui/fields';
import { CommandButton } from './command-button';
import styles from './editor-layout.module.css';
import { useEditor, useEditorState } from './workbench';

const CUT_MODES: readonly Choice<CutMode>[] = [
  { id: 'box', label: 'Box', hint: 'Drag a box around a subject' },
  { id: 'object', label: 'Object', hint: 'Paint on what belongs to the region' },
  { id: 'background', label: 'Background', hint: 'Paint on what does not' },
];
const BRUSH = slider('Brush', [BRUSH_RADII.min, BRUSH_RADII.max], 6, {
  hint: 'Its radius on the screen',
  steps: 1,
  unit: ' px',
});

function useSettings(): [ToolSettings, (change: Partial<ToolSettings>) => void] {
  const editor = useEditor();
  const settings = useEditorState((state) => state.settings);
  return [settings, (change) => editor.set({ settings: { ...settings, ...change } })];
}

function GraphCutOptions(): ReactNode {
  const editor = useEditor();
  const [{ brushRadius }, change] = useSettings();
  return (
    <>
      <Segmented
        label="Graph cut mode"
        choices={CUT_MODES}
        value={useEditorState(cutModeOf)}
        onChange={(mode) => chooseCutMode(editor, mode)}
      />
      <NumberField
        param={BRUSH}
        value={brushRadius}
        onChange={(radius) => change({ brushRadius: Math.round(radius) })}
      />
    </>
  );
}

function ScissorsOptions(): ReactNode {
  const [{ snapsToEdges, coolsPath }, change] = useSettings();
  return (
    <>
      <CheckField
        label="Snap to edges"
        hint="Hold Alt to turn this the other way for a moment"
        checked={snapsToEdges}
        onChange={(checked) => change({ snapsToEdges: checked })}
      />
      <CheckField
        label="Path cooling"
        hint="Drops anchors for you where the wire has settled"
        checked={coolsPath}
        onChange={(checked) => change({ coolsPath: checked })}
      />
    </>
  );
}

const OPTIONS: Readonly<Record<string, (() => ReactNode) | undefined>> = {
  graphCut: GraphCutOptions,
  scissors: ScissorsOptions,
};

export function ToolOptions(): ReactNode {
  const tool = useEditorState((state) => state.tool);
  const zoom = useEditorState((state) => viewportOf(state).zoom);
  const Options = OPTIONS[tool];
  return (
    <div className={styles.options}>
      <h2>{toolOf(tool).label}</h2>
      {Options && <Options />}
      <div className={styles.zoom}>
        <CommandButton command="zoom.out" icon={ZoomOut} />
        <output aria-label="Zoom">{Math.round(zoom * 100)}%</output>
        <CommandButton command="zoom.in" icon={ZoomIn} />
        <CommandButton command="zoom.fit" icon={Maximize} />
      </div>
    </div>
  );
}
