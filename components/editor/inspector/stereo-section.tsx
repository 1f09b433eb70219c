import type { ReactNode } from 'react';
import { stereoParams } from '@/lib/depth/scene';
import { setStereo } from '@/lib/editor/depth-edits';
import { currentShot } from '@/lib/editor/state';
import { CheckField, NumberField } from '../../ui/fields';
import { Histogram } from '../comfort/histogram';
import { PanelSection } from '../panel-section';
import { useEditor, useEditorState } from '../workbench';

export function StereoSection(): ReactNode {
  const editor = useEditor();
  const stereo = useEditorState((state) => currentShot(state).stereo);
  const bars = useEditorState((state) => state.project.bars);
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
      {bars && (
        <CheckField
          label="Keep the black bars flat"
          hint="They stay black and on the screen, in every shot"
          checked={bars.areKept}
          onChange={(areKept) =>
            editor.edit('Keep the black bars flat', (project) => void (project.bars = { ...bars, areKept }))
          }
        />
      )}
      <Histogram />
    </PanelSection>
  );
}
