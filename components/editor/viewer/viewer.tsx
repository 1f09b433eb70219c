import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Layer, Stage } from 'react-konva';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { viewportOf } from '@/lib/editor/state';
import { toolOf } from '@/lib/editor/tools';
import type { ScreenPoint } from '@/lib/editor/viewport';
import { SELECTION_MENU, WithMenu } from '../command-menu';
import { useEditorState, useWorkbench } from '../workbench';
import { bindKeyboardPointer } from './keyboard-pointer';
import { Plate } from './plate';
import { RegionOutlines } from './region-outlines';
import { ToolOverlay } from './tool-overlay';
import { UntrackedNote } from './untracked-note';
import { bindViewerInput } from './viewer-input';
import styles from './viewer.module.css';

export function Viewer(): ReactNode {
  const { editor, preview } = useWorkbench();
  const element = useRef<HTMLDivElement>(null);
  const size = useEditorState((state) => state.viewerSize);
  const view = useEditorState(useShallow(viewportOf));
  const toolCursor = useEditorState((state) => toolOf(state.tool).overlay(state.toolState, state).cursor);
  const shown = useStore(
    preview.shown,
    useShallow(({ frame, viewMode, isDraft }) => ({ frame, viewMode, isDraft })),
  );
  const [keyPointer, setKeyPointer] = useState<ScreenPoint>();
  const [panCursor, setPanCursor] = useState<string>();

  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      editor.set({
        viewerSize: { width: Math.max(1, contentRect.width), height: Math.max(1, contentRect.height) },
      }),
    );
    const controller = new AbortController();
    if (element.current) {
      observer.observe(element.current);
      bindViewerInput(element.current, editor, setPanCursor, controller.signal);
      bindKeyboardPointer(element.current, editor, setKeyPointer, controller.signal);
    }
    return () => {
      observer.disconnect();
      controller.abort();
    };
  }, [editor]);

  const inPicture = { x: view.left, y: view.top, scaleX: view.zoom, scaleY: view.zoom };
  return (
    <WithMenu groups={SELECTION_MENU}>
      <div
        ref={element}
        className={styles.viewer}
        style={{ cursor: panCursor ?? toolCursor }}
        role="application"
        aria-label="Viewer"
        aria-description="With focus here, the arrow keys move a pointer, Enter clicks, and Shift+Enter holds or lets go."
        tabIndex={0}
        data-frame={shown.frame}
        data-draft={shown.isDraft}
        data-mode={shown.viewMode}
        data-view={`${view.left} ${view.top} ${view.zoom}`}
      >
        {keyPointer && <i className={styles.keyPointer} style={keyPointer} />}
        <UntrackedNote />
        {/* A layer for each rate of change, so that dragging a handle does not redraw the video. */}
        <Stage {...size} listening={false}>
          <Layer {...inPicture} imageSmoothingEnabled={view.zoom < 2}>
            <Plate />
          </Layer>
          <Layer {...inPicture}>
            <RegionOutlines />
          </Layer>
          <Layer>
            <ToolOverlay view={view} />
          </Layer>
        </Stage>
      </div>
    </WithMenu>
  );
}
