import { CircleDot, Expand, Shrink, Sparkle, Spline, Waves } from 'lucide-react';
import type { ReactNode } from 'react';
import { commandOf } from '@/lib/editor/commands';
import { toggleRegion } from '@/lib/editor/region-edits';
import { selectedRegion } from '@/lib/editor/state';
import { clamp } from '@/lib/image/geometry';
import { CheckField, parseNumber, TextField } from '../../ui/fields';
import { Fold } from '../../ui/fold';
import { CommandButton } from '../command-button';
import { PanelSection } from '../panel-section';
import { useEditor, useEditorState } from '../workbench';
import styles from './inspector.module.css';

const MAX_RADIUS = 100;

export function MaskSection(): ReactNode {
  const editor = useEditor();
  const region = useEditorState(selectedRegion);
  const settings = useEditorState((state) => state.settings);
  const showsPoints = useEditorState((state) => state.showsControlPoints);
  const pointCount = useEditorState(
    (state) => state.shapes.find(({ id }) => id === state.selection)?.controlPoints?.length,
  );
  if (!region) return null;
  const setRadius = (text: string): void =>
    editor.changeSettings({
      reshapeRadius: clamp(Math.round(parseNumber(text)) || settings.reshapeRadius, 1, MAX_RADIUS),
    });
  return (
    <PanelSection
      title="Mask"
      actions={
        <>
          <CommandButton command="mask.curves" icon={Spline} />
          <CommandButton command="mask.clean" icon={Sparkle} />
          <CommandButton command="mask.fill" icon={CircleDot} />
          <CommandButton command="mask.smooth" icon={Waves} />
          <CommandButton command="mask.shrink" icon={Shrink} />
          <CommandButton command="mask.grow" icon={Expand} />
          <TextField
            aria-label="Grow, shrink or smooth by"
            title="Grow, shrink or smooth by"
            style={{ width: 52, margin: '0 6px 0 4px' }}
            value={`${settings.reshapeRadius} px`}
            onCommit={setRadius}
          />
        </>
      }
    >
      <div className={styles.tight}>
        <CheckField
          label="Track between keyframes"
          hint="Follow the subject from frame to frame. Without this its shape is only blended"
          checked={region.isTracked}
          onChange={() => toggleRegion(editor, region.id, 'isTracked')}
        />
        <Fold label="More mask settings">
          <CheckField
            label="Reshape the whole shot"
            hint="Grow, shrink, smooth, fill and clean change every frame of the shot, not just this one"
            checked={settings.reshapesShot}
            onChange={(reshapesShot) => editor.changeSettings({ reshapesShot })}
          />
          <CheckField
            label={pointCount === undefined ? 'Show control points' : `Show control points (${pointCount})`}
            hint="About where an export would put them, at the tolerance set in the export dialog"
            checked={showsPoints}
            onChange={() => editor.run(commandOf('view.controlPoints'))}
          />
        </Fold>
      </div>
    </PanelSection>
  );
}
