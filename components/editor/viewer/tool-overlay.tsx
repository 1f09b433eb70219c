import type { ReactNode } from 'react';
import { Circle, Group, Label, Line, Rect, Tag, Text } from 'react-konva';
import { useShallow } from 'zustand/shallow';
import { toolOf } from '@/lib/editor/tools';
import type { OverlayHandle, OverlayLine } from '@/lib/editor/tools/tool';
import { toScreen, type Viewport } from '@/lib/editor/viewport';
import { useEditorState } from '../workbench';

const ACCENT = '#f5a33c';
const HALO = '#000a';

const LINE_LOOKS: Record<
  OverlayLine['style'],
  { stroke: string; strokeWidth?: number; dash?: number[]; opacity?: number }
> = {
  guide: { stroke: '#ffffffd0', strokeWidth: 1, dash: [5, 4] },
  sliderGizmo: { stroke: '#ffffffd0', strokeWidth: 2 },
  path: { stroke: '#fff', strokeWidth: 1.5 },
  wire: { stroke: ACCENT, strokeWidth: 2 },
  box: { stroke: ACCENT, strokeWidth: 1.5, dash: [6, 4] },
  object: { stroke: '#ffffff', opacity: 0.7 },
  background: { stroke: '#6a2bd8', opacity: 0.75 },
};

function OverlayPath({ line, view }: { line: OverlayLine; view: Viewport }): ReactNode {
  const look = LINE_LOOKS[line.style];
  const path = line.points.flatMap((point) => Object.values(toScreen(point, view)) as number[]);
  // A line of no length draws nothing, but a dab of the brush must show.
  const points = path.length === 2 ? [...path, path[0] + 0.01, path[1]] : path;
  const shared = { points, lineCap: 'round', lineJoin: 'round' } as const;
  if (line.width) return <Line {...shared} {...look} strokeWidth={line.width * view.zoom} />;
  return (
    <>
      <Line {...shared} stroke={HALO} opacity={0.7} strokeWidth={(look.strokeWidth ?? 1) + 2} />
      <Line {...shared} {...look} />
    </>
  );
}

function HandleMark({ shape, isActive, radius }: OverlayHandle): ReactNode {
  const look = {
    fill: isActive ? ACCENT : '#fff',
    stroke: HALO,
    strokeWidth: 3,
    fillAfterStrokeEnabled: true,
  };
  if (shape === 'knob' || shape === 'anchor')
    return <Circle {...look} radius={shape === 'knob' ? 5.5 : 3.5} />;
  if (shape === 'tangent') return <Circle {...look} radius={2.5} />;
  if (shape === 'corner' || shape === 'foot')
    return (
      <Rect {...look} width={9} height={9} offsetX={4.5} offsetY={4.5} rotation={shape === 'foot' ? 45 : 0} />
    );
  return (
    <>
      <Circle radius={radius ?? 4} stroke={HALO} strokeWidth={3} />
      <Circle radius={radius ?? 4} stroke={shape === 'snap' ? ACCENT : '#fff'} strokeWidth={1.25} />
    </>
  );
}

/** Beside its handle, on whichever side has room. */
function HandleLabel({ text, isLeftward }: { text: string; isLeftward: boolean }): ReactNode {
  return (
    <Label x={isLeftward ? -10 : 10} y={-12}>
      <Tag
        fill="#141414d8"
        cornerRadius={3}
        pointerDirection={isLeftward ? 'right' : 'left'}
        pointerWidth={0}
        pointerHeight={0}
      />
      <Text
        text={text}
        fill="#eee"
        padding={4}
        fontSize={11}
        fontFamily="Inter Variable, system-ui, sans-serif"
      />
    </Label>
  );
}

export function ToolOverlay({ view }: { view: Viewport }): ReactNode {
  // Tracked frames arrive many times a second, and no tool draws them.
  const state = useEditorState(useShallow((whole) => ({ ...whole, trackedCount: 0 })));
  if (state.isPlaying) return null;
  const { lines, handles } = toolOf(state.tool).overlay(state.toolState, state);
  return (
    <>
      {lines.map((line, index) => (
        <OverlayPath key={index} {...{ line, view }} />
      ))}
      {handles.map((handle, index) => {
        const { left, top } = toScreen(handle.at, view);
        return (
          <Group key={index} x={left} y={top}>
            <HandleMark {...handle} />
            {handle.label && (
              <HandleLabel text={handle.label} isLeftward={left > state.viewerSize.width - 110} />
            )}
          </Group>
        );
      })}
    </>
  );
}
