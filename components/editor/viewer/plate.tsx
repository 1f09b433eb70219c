import type { ReactNode } from 'react';
import { Image } from 'react-konva';
import { useStore } from 'zustand';
import { viewModeOf } from '@/lib/authoring/view-modes';
import { usePhase } from '../../ui/use-phase';
import { useEditorState, useWorkbench } from '../workbench';

export function Plate(): ReactNode {
  const { bitmaps, viewMode } = useStore(useWorkbench().preview.shown);
  const { width, height } = useEditorState((state) => state.project.footage);
  const bitmap = bitmaps.at(usePhase(bitmaps.length));
  return bitmap && <Image image={bitmap} width={width * viewModeOf(viewMode).span} height={height} />;
}
