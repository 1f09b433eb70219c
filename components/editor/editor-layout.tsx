import type { MouseEvent, ReactNode } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { Board } from './board/board';
import { DraftDialog } from './drafts/draft-dialog';
import { DraftSection } from './drafts/draft-section';
import styles from './editor-layout.module.css';
import { ExportDialog } from './export/export-dialog';
import { Header } from './header';
import { Inspector } from './inspector/inspector';
import { MaskModelDialog } from './mask-model';
import { Notices } from './notices';
import { RegionList } from './region-list';
import { ShortcutSheet } from './shortcut-sheet';
import { Steps } from './steps';
import { Timeline } from './timeline/timeline';
import { ToolOptions } from './tool-options';
import { ToolRail } from './tool-rail';
import { useShortcuts } from './use-shortcuts';
import { StatusLine } from './viewer/status-line';
import { Viewer } from './viewer/viewer';
import { useEditorState } from './workbench';

/** In pixels. A window less high than this gives the timeline less room. */
const SHORT_WINDOW = 800;

/** A control left focused by the mouse would take Space and Enter, which artists expect to reach the viewer. */
function releaseFocus({ detail, target, currentTarget }: MouseEvent): void {
  const control = (target as Element).closest<HTMLElement>('button, label');
  if (detail === 0 || !control || !currentTarget.contains(control)) return;
  setTimeout(
    () =>
      control.matches(':focus-within') &&
      !control.querySelector('input:not([type=checkbox])') &&
      (document.activeElement as HTMLElement).blur(),
  );
}

export function EditorLayout(): ReactNode {
  useShortcuts();
  const dialog = useEditorState((state) => state.dialog);
  const showsBoard = useEditorState((state) => state.showsBoard);
  return (
    <div className={styles.editor} onClick={releaseFocus}>
      <Header />
      <main className={styles.main}>
        <h1 className={styles.unseen}>Editor</h1>
        <Group orientation="horizontal">
          <Panel minSize={320}>
            <Group orientation="vertical">
              <Panel minSize={200}>
                <div className={styles.viewerColumn}>
                  <Steps />
                  <div className={styles.work}>
                    <div className={styles.stage} inert={showsBoard}>
                      <ToolRail />
                      <div className={styles.viewerColumn}>
                        <ToolOptions />
                        <Viewer />
                        <StatusLine />
                      </div>
                    </div>
                    {showsBoard && <Board />}
                    <Notices />
                  </div>
                </div>
              </Panel>
              <Separator className={styles.separator} aria-label="Resize the timeline" />
              <Panel
                defaultSize={window.innerHeight < SHORT_WINDOW ? 160 : 204}
                minSize={70}
                maxSize={480}
                collapsible
                groupResizeBehavior="preserve-pixel-size"
              >
                <Timeline />
              </Panel>
            </Group>
          </Panel>
          <Separator className={styles.separator} aria-label="Resize the side panel" />
          <Panel
            defaultSize={304}
            minSize={260}
            maxSize={520}
            collapsible
            groupResizeBehavior="preserve-pixel-size"
          >
            <section className={styles.side} aria-label="Regions and their settings">
              <DraftSection />
              <RegionList />
              <Inspector />
            </section>
          </Panel>
        </Group>
      </main>
      {dialog === 'export' && <ExportDialog />}
      {dialog === 'draft' && <DraftDialog />}
      {dialog === 'maskModel' && <MaskModelDialog />}
      {dialog === 'shortcuts' && <ShortcutSheet />}
    </div>
  );
}
