import type { Context } from 'konva/lib/Context';
import type { Shape as KonvaShape } from 'konva/lib/Shape';
import type { ReactNode } from 'react';
import { Group, Shape } from 'react-konva';
import { outlineCorners, type Outline } from '@/lib/contour/outline';
import { currentShot } from '@/lib/editor/state';
import { viewModeOf } from '@/lib/editor/view-modes';
import { useEditorState } from '../workbench';

function drawer(outlines: readonly Outline[]): (context: Context, shape: KonvaShape) => void {
  return (context, shape) => {
    context.beginPath();
    for (const outline of outlines) {
      context.moveTo(outline.x, outline.y);
      for (const { x, y } of outlineCorners(outline)) context.lineTo(x, y);
      context.closePath();
    }
    context.fillStrokeShape(shape);
  };
}

export function RegionOutlines(): ReactNode {
  const shapes = useEditorState((state) => state.shapes);
  const regions = useEditorState((state) => currentShot(state).regions);
  const selection = useEditorState((state) => state.selection);
  const isSource = useEditorState((state) => state.viewMode === 'source');
  const isStereo = useEditorState((state) => viewModeOf(state.viewMode).isStereo);
  const isOutlining = useEditorState((state) => state.tool !== 'select');
  if (isStereo) return null;

  return shapes.map(({ id, outlines }) => {
    const colour = regions.find((region) => region.id === id)?.colour;
    const isSelected = id === selection;
    if (!colour || !(isSource || isSelected)) return null;
    const line = { sceneFunc: drawer(outlines), strokeScaleEnabled: false, lineJoin: 'round' } as const;
    return (
      <Group key={id} opacity={isSelected ? 1 : 0.75}>
        <Shape
          {...line}
          stroke="#0009"
          strokeWidth={isSelected ? 3.5 : 2.5}
          fill={isSource && isSelected && isOutlining ? `${colour}38` : undefined}
        />
        <Shape {...line} stroke={colour} strokeWidth={isSelected ? 1.5 : 1} />
      </Group>
    );
  });
}
