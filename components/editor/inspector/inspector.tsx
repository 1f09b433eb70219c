import type { ReactNode } from 'react';
import { comfortOf } from '@/lib/editor/comfort';
import { Segmented } from '../../ui/button';
import { ComfortSection } from '../comfort/comfort-section';
import { keysOf } from '../command-button';
import { useEditor, useEditorState } from '../workbench';
import { CurveSection } from './curve-field';
import { DepthSection } from './depth-section';
import styles from './inspector.module.css';
import { MaskSection } from './mask-section';
import { StereoSection } from './stereo-section';

export function Inspector(): ReactNode {
  const editor = useEditor();
  const showsComfort = useEditorState((state) => state.showsComfort);
  const warnings = useEditorState((state) => comfortOf(state).warnings.length);
  return (
    <>
      <div className={styles.tabs}>
        <Segmented
          label="Panel"
          choices={[
            { id: 'selection', label: 'Selection', hint: 'Its mask and its depth' },
            {
              id: 'comfort',
              label: warnings > 0 ? `Comfort (${warnings})` : 'Comfort',
              hint: 'The budget, warnings and the depth chart',
              keys: keysOf('view.comfort'),
            },
          ]}
          value={showsComfort ? 'comfort' : 'selection'}
          onChange={(id) => editor.set({ showsComfort: id === 'comfort' })}
        />
      </div>
      <div className={styles.scrolling}>
        {showsComfort ? (
          <ComfortSection />
        ) : (
          <>
            <DepthSection />
            <MaskSection />
            <CurveSection />
          </>
        )}
      </div>
      <StereoSection />
    </>
  );
}
