import type { ReactNode } from 'react';
import { commandGroups } from '@/lib/editor/commands';
import { Modal } from '../ui/modal';
import { keysOf } from './command-button';
import styles from './shortcut-sheet.module.css';
import { useEditor } from './workbench';

const POINTER_ROWS = [
  ['Pan', 'Space+drag'],
  ['Pan', 'Middle-drag'],
  ['Zoom about the pointer', 'Wheel'],
  ['Suspend snapping, or mark background', 'Hold Alt'],
];

export function ShortcutSheet(): ReactNode {
  const editor = useEditor();
  const groups = Object.entries(commandGroups).map(([title, commands]) => ({
    title,
    rows: commands.map(({ id, label }) => [label, keysOf(id)]),
  }));
  return (
    <Modal title="Keyboard shortcuts" width={900} onClose={() => editor.set({ dialog: undefined })}>
      <div className={styles.shortcuts}>
        {[...groups, { title: 'Pointer', rows: POINTER_ROWS }].map(({ title, rows }) => (
          <section key={title}>
            <h3>{title}</h3>
            <dl>
              {rows.map(
                ([label, keys]) =>
                  keys && (
                    <div key={keys}>
                      <dt>{label}</dt>
                      <dd>
                        <kbd>{keys}</kbd>
                      </dd>
                    </div>
                  ),
              )}
            </dl>
          </section>
        ))}
      </div>
    </Modal>
  );
}
