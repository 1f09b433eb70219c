import { Highlighter, Maximize, ZoomIn, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Brush } from '@/lib/depth/paint/brushes';
import { slider } from '@/lib/depth/params';
import { BRUSH_SIZES } from '@/lib/editor/commands';
import { viewportOf, type Combine, type CutMode, type ToolSettings } from '@/lib/editor/state';
import { toolOf } from '@/lib/editor/tools';
import { takesDepth } from '@/lib/editor/tools/depth-brush';
import { chooseCutMode, cutModeOf } from '@/lib/editor/tools/graph-cut';
import { viewModeOf } from '@/lib/authoring/view-modes';
import { Segmented, type Choice } from '../ui/button';
import { CheckField, NumberField } from '../ui/fields';
import { CommandButton } from './command-button';
import styles from './editor-layout.module.css';
import { MaskModelOptions } from './mask-model';
import { useEditor, useEditorState } from './workbench';

const CUT_MODES: readonly Choice<CutMode>[] = [
  { id: 'box', label: 'Box', hint: 'Drag a box around a subject' },
  { id: 'object', label: 'Object', hint: 'Paint on what belongs to the region' },
  { id: 'background', label: 'Background', hint: 'Paint on what does not' },
];
const COMBINES: readonly Choice<Combine>[] = [
  {
    id: 'fresh',
    label: 'New',
    hint: 'A whole outline: a keyframe of the selected region, or a new region if it has one here',
  },
  { id: 'add', label: 'Add', hint: 'Add what you outline to the selected region' },
  { id: 'subtract', label: 'Subtract', hint: 'Take what you outline out of the selected region' },
];
const SCISSORS_SWITCHES = [
  ['snapsToEdges', 'Snap to edges', 'Hold Alt to turn this the other way for a moment'],
  ['coolsPath', 'Path cooling', 'Drops anchors for you where the wire has settled'],
  ['learnsEdge', 'Learn the edge', 'Prefers edges like the one just traced, even beside stronger ones'],
] as const;
const DEPTH_BRUSHES: readonly Choice<Brush>[] = [
  { id: 'set', label: 'Set', hint: 'Paints one depth' },
  { id: 'pull', label: 'Pull', hint: 'Brings it nearer' },
  { id: 'push', label: 'Push', hint: 'Sends it back' },
  { id: 'smooth', label: 'Smooth', hint: 'Evens it out' },
  { id: 'spread', label: 'Spread', hint: "A line whose depth spreads up to the picture's edges" },
];
const PAINT = {
  paintDepth: slider('Paint', [0, 1], 0.7, {
    hint: 'The depth to paint: 0 is far and 1 is near',
    steps: 100,
  }),
  paintStrength: slider('Strength', [0, 1], 0.3, { hint: 'How much one stroke does', steps: 100 }),
};
const BRUSH = slider('Brush', [BRUSH_SIZES.min, BRUSH_SIZES.max], 6, {
  hint: "Its width, in the picture's pixels",
  steps: 1,
  unit: ' px',
});

function useSettings(): [ToolSettings, (change: Partial<ToolSettings>) => void] {
  const editor = useEditor();
  const settings = useEditorState((state) => state.settings);
  return [settings, (change) => editor.changeSettings(change)];
}

function BrushOptions(): ReactNode {
  const [{ brushSize }, change] = useSettings();
  return (
    <NumberField
      param={BRUSH}
      value={brushSize}
      onChange={(size) => change({ brushSize: Math.round(size) })}
    />
  );
}

function GraphCutOptions(): ReactNode {
  const editor = useEditor();
  return (
    <>
      <Segmented
        label="Graph cut mode"
        choices={CUT_MODES}
        value={useEditorState(cutModeOf)}
        onChange={(mode) => chooseCutMode(editor, mode)}
      />
      <BrushOptions />
    </>
  );
}

function DepthBrushOptions(): ReactNode {
  const [settings, change] = useSettings();
  const name = takesDepth(settings.depthBrush) ? 'paintDepth' : 'paintStrength';
  return (
    <>
      <Segmented
        label="Depth brush"
        choices={DEPTH_BRUSHES}
        value={settings.depthBrush}
        onChange={(depthBrush) => change({ depthBrush })}
      />
      <NumberField
        key={name}
        param={PAINT[name]}
        value={settings[name]}
        onChange={(value) => change({ [name]: value })}
      />
      <BrushOptions />
    </>
  );
}

function CombineOptions(): ReactNode {
  const [{ combine }, change] = useSettings();
  return (
    <Segmented
      label="Outline mode"
      choices={COMBINES}
      value={combine}
      onChange={(chosen) => change({ combine: chosen })}
    />
  );
}

function ScissorsOptions(): ReactNode {
  const [settings, change] = useSettings();
  return (
    <>
      <CombineOptions />
      {SCISSORS_SWITCHES.map(([name, label, hint]) => (
        <CheckField
          key={name}
          {...{ label, hint }}
          checked={settings[name]}
          onChange={(checked) => change({ [name]: checked })}
        />
      ))}
    </>
  );
}

const OPTIONS: Readonly<Record<string, (() => ReactNode) | undefined>> = {
  click: MaskModelOptions,
  graphCut: GraphCutOptions,
  scissors: ScissorsOptions,
  pen: CombineOptions,
  brush: BrushOptions,
  eraser: BrushOptions,
  depthBrush: DepthBrushOptions,
};

export function ToolOptions(): ReactNode {
  const tool = useEditorState((state) => state.tool);
  const zoom = useEditorState((state) => viewportOf(state).zoom);
  const isStereo = useEditorState((state) => viewModeOf(state.viewMode).isStereo);
  const showsFilled = useEditorState((state) => state.showsFilled);
  const Options = OPTIONS[tool];
  return (
    <div className={styles.options}>
      <h2>{toolOf(tool).label}</h2>
      {Options && <Options />}
      <div className={styles.zoom}>
        {isStereo && <CommandButton command="view.filled" icon={Highlighter} aria-pressed={showsFilled} />}
        <CommandButton command="zoom.out" icon={ZoomOut} />
        <output aria-label="Zoom">{Math.round(zoom * 100)}%</output>
        <CommandButton command="zoom.in" icon={ZoomIn} />
        <CommandButton command="zoom.fit" icon={Maximize} />
      </div>
    </div>
  );
}
