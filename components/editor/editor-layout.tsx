import type { MouseEvent, ReactNode } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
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
import { Timeline } from './timeline/timeline';
import { ToolOptions } from './tool-options';
import { ToolRail } from './tool-rail';
import { useShortcuts } from './use-shortcuts';
import { StatusLine } from './viewer/status-line';
import { Viewer } from './viewer/viewer';
import { useEditorState } from './workbench';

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
  return (
    <div className={styles.editor} onClick={releaseFocus}>
      <Header />
      <main className={styles.main}>
        <h1 className={styles.unseen}>Editor</h1>
        <Group orientation="vertical">
          <Panel minSize={200}>
            <Group orientation="horizontal">
              <Panel minSize={320}>
                <div className={styles.stage}>
                  <ToolRail />
                  <div className={styles.viewerColumn}>
                    <ToolOptions />
                    <Notices />
                    <Viewer />
                    <StatusLine />
                  </div>
                </div>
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
          </Panel>
          <Separator className={styles.separator} aria-label="Resize the timeline" />
          <Panel
            defaultSize={204}
            minSize={70}
            maxSize={480}
            collapsible
            groupResizeBehavior="preserve-pixel-size"
          >
            <Timeline />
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
