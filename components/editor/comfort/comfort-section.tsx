import type { ReactNode } from 'react';
import { stereoParams } from '@/lib/depth/scene';
import { comfortOf, convergeOn, fixesFor, samplesOfShot } from '@/lib/editor/comfort';
import { currentShot, selectedRegion } from '@/lib/editor/state';
import { setStereo } from '@/lib/editor/stereo-edits';
import { shotIndexAt } from '@/lib/project/document';
import { screenOf, screens } from '@/lib/stereo/comfort/screens';
import type { Warning } from '@/lib/stereo/comfort/warnings';
import { Button, Segmented, Tip } from '../../ui/button';
import { CheckField, NumberField } from '../../ui/fields';
import { CommandTextButton } from '../command-button';
import { PanelSection } from '../panel-section';
import { useEditor, useEditorState } from '../workbench';
import styles from './comfort.module.css';

const SCREENS = screens.map(({ id, label, metresWide, inFront, behind }) => ({
  id,
  label,
  hint: `${metresWide} m wide: up to ${inFront}% in front of the screen and ${behind}% behind`,
}));

/** A film can have thousands. The board shows which shots have any. */
const MOST_LISTED = 30;

function WarningItem({ warning, isStale }: { warning: Warning; isStale: boolean }): ReactNode {
  const editor = useEditor();
  const { shot, first, last, frame, message } = warning;
  return (
    <li>
      <button type="button" className={styles.place} onClick={() => editor.goTo(frame)}>
        Shot {shot + 1}, {first === last ? `frame ${first}` : `frames ${first} to ${last}`}
      </button>
      <p>{message}</p>
      <div className={styles.actions}>
        {fixesFor(editor.state, warning).map(({ label, apply }) => (
          <Button key={label} disabled={isStale} onClick={() => apply(editor)}>
            {label}
          </Button>
        ))}
      </div>
    </li>
  );
}

function Warnings(): ReactNode {
  const editor = useEditor();
  const screen = useEditorState(({ project }) => screenOf(project.screen).id);
  const { warnings } = useEditorState(comfortOf);
  const isReading = useEditorState((state) => state.readingsLeft > 0);
  const current = useEditorState(({ project, frame }) => shotIndexAt(project, frame));
  const earlier = warnings.filter(({ shot }) => shot < current).length;
  const listed = warnings
    .slice(Math.max(0, Math.min(earlier, warnings.length - MOST_LISTED)))
    .slice(0, MOST_LISTED);
  return (
    <PanelSection title="Warnings">
      <Segmented
        label="Screen"
        choices={SCREENS}
        value={screen}
        onChange={(id) => editor.edit('Change screen', (project) => void (project.screen = id))}
      />
      <ul className={styles.warnings} aria-busy={isReading}>
        {listed.map((warning, index) => (
          <WarningItem key={index} warning={warning} isStale={isReading && warning.kind === 'order'} />
        ))}
      </ul>
      {listed.length < warnings.length && (
        <p className={styles.quiet}>
          These are {listed.length} of {warnings.length}, from this shot on.
        </p>
      )}
      {(isReading || warnings.length === 0) && (
        <p className={styles.quiet}>
          {isReading ? 'Reading the depth…' : 'Every shot is comfortable on this screen.'}
        </p>
      )}
    </PanelSection>
  );
}

export function ComfortSection(): ReactNode {
  const editor = useEditor();
  const { stereo, regions, easeIn, easeOut } = useEditorState(currentShot);
  const bars = useEditorState((state) => state.project.bars);
  const selected = useEditorState(selectedRegion);
  const isRead = useEditorState((state) => samplesOfShot(state).length > 0);
  return (
    <>
      <Warnings />
      <PanelSection title="This shot">
        <div className={styles.actions}>
          <CommandTextButton
            command="fit.picked"
            hint="Give this shot all the depth that the screen allows, and follow its subject"
          >
            Fit this shot
          </CommandTextButton>
          <Tip text="Put the selected region on the screen's plane">
            <Button
              disabled={!isRead || !selected}
              onClick={() => selected && convergeOn(editor, regions.indexOf(selected) + 1)}
            >
              Converge on region
            </Button>
          </Tip>
          {(easeIn ?? easeOut) !== undefined && (
            <Button
              onClick={() =>
                editor.editShot('Remove easing', (shot) => void (shot.easeIn = shot.easeOut = undefined))
              }
            >
              Remove easing
            </Button>
          )}
        </div>
        {(['leftWindow', 'rightWindow'] as const).map((name) => (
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
      </PanelSection>
    </>
  );
}
