import type { ReactNode } from 'react';
import { stereoParams } from '@/lib/depth/scene';
import { setStereo } from '@/lib/editor/depth-edits';
import { currentShot } from '@/lib/editor/state';
import { parallaxAt } from '@/lib/stereo/synthesis';
import { NumberField } from '../../ui/fields';
import { PanelSection } from '../panel-section';
import { useEditor, useEditorState } from '../workbench';
import styles from './inspector.module.css';

export function StereoSection(): ReactNode {
  const editor = useEditor();
  const stereo = useEditorState((state) => currentShot(state).stereo);
  const [behind, inFront] = [0, 1].map((depth) => Math.abs(parallaxAt(depth, stereo)).toFixed(2));
  return (
    <PanelSection title="Stereo">
      {(['parallax', 'convergence'] as const).map((name) => (
        <NumberField
          key={name}
          param={stereoParams[name]}
          value={stereo[name]}
          onChange={(value, gesture) => setStereo(editor, name, value, { gesture })}
        />
      ))}
      <div className={styles.meter}>
        <div>
          <i style={{ left: `${stereo.convergence * 100}%` }} />
        </div>
        <span>Far: {behind}% behind</span>
        <span>Near: {inFront}% in front</span>
      </div>
    </PanelSection>
  );
}
