import type { Context } from 'konva/lib/Context';
import type { Shape as KonvaShape } from 'konva/lib/Shape';
import type { ReactNode } from 'react';
import { Group, Shape } from 'react-konva';
import { useShallow } from 'zustand/shallow';
import { currentShot, pixelSizeOf } from '@/lib/editor/state';
import { untrackedRegions } from '@/lib/editor/tracking';
import { viewModeOf } from '@/lib/authoring/view-modes';
import { traceDots, traceOutlinePath } from '../../outline-paths';
import { useEditorState } from '../workbench';

type Drawer = (context: Context, shape: KonvaShape) => void;

function drawer(trace: (context: Context) => void): Drawer {
  return (context, shape) => {
    trace(context);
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
  const pixelSize = useEditorState(pixelSizeOf);
  const untracked = useEditorState(useShallow(untrackedRegions));
  if (isStereo) return null;

  return shapes.map(({ id, outlines, controlPoints }) => {
    const colour = regions.find((region) => region.id === id)?.colour;
    const isSelected = id === selection;
    if (!colour || !(isSource || isSelected)) return null;
    const line = {
      sceneFunc: drawer((context) => traceOutlinePath(context, outlines)),
      strokeScaleEnabled: false,
      lineJoin: 'round',
    } as const;
    if (untracked.some((region) => region.id === id))
      return <Shape key={id} {...line} stroke={colour} strokeWidth={1} dash={[3, 6]} opacity={0.45} />;
    return (
      <Group key={id} opacity={isSelected ? 1 : 0.75}>
        <Shape
          {...line}
          stroke="#0009"
          strokeWidth={isSelected ? 3.5 : 2.5}
          fill={isSource && isSelected && isOutlining ? `${colour}38` : undefined}
        />
        <Shape {...line} stroke={colour} strokeWidth={isSelected ? 1.5 : 1} />
        {controlPoints && (
          <Shape
            sceneFunc={drawer((context) => traceDots(context, controlPoints, 2.5 * pixelSize))}
            fill="#fff"
            stroke="#000"
            strokeWidth={1}
            strokeScaleEnabled={false}
          />
        )}
      </Group>
    );
  });
}
