import type { ReactNode } from 'react';
import { stereoParams } from '@/lib/depth/scene';
import { commandOf } from '@/lib/editor/commands';
import { removeTransition } from '@/lib/editor/shot-edits';
import { currentShot } from '@/lib/editor/state';
import { overrideStereo, resetStereo, setStereo } from '@/lib/editor/stereo-edits';
import { shotIndexAt } from '@/lib/project/document';
import { stereoOriginOf } from '@/lib/project/shot-settings';
import { transitionAt } from '@/lib/segment/transitions/transition';
import { screenOf } from '@/lib/stereo/comfort/screens';
import { Button, Segmented } from '../../ui/button';
import { NumberField } from '../../ui/fields';
import { Histogram } from '../comfort/histogram';
import { CommandTextButton } from '../command-button';
import { MenuButton } from '../command-menu';
import { PanelSection } from '../panel-section';
import { useEditor, useEditorState } from '../workbench';
import styles from './inspector.module.css';

const ORIGINS = [
  {
    id: 'default',
    label: 'Project default',
    hint: 'The sliders change every shot that has no settings of its own',
  },
  {
    id: 'fit',
    label: 'Fitted',
    hint: 'Set for this shot from its depth, with the convergence following the subject',
  },
  { id: 'artist', label: 'This shot', hint: 'The sliders change this shot alone' },
] as const;

function Origin(): ReactNode {
  const editor = useEditor();
  const origin = useEditorState((state) => stereoOriginOf(state.project, currentShot(state)));
  function choose(id: typeof origin): void {
    const { project, frame } = editor.state;
    if (id === 'default') resetStereo(editor, [shotIndexAt(project, frame)]);
    else if (id === 'artist') overrideStereo(editor);
    else editor.run(commandOf('fit.picked'));
  }
  return (
    <div className={styles.origin}>
      <Segmented label="Stereo settings in force" choices={ORIGINS} value={origin} onChange={choose} />
    </div>
  );
}

function TransitionNote(): ReactNode {
  const editor = useEditor();
  const transition = useEditorState(({ project, frame, isPlaying }) =>
    isPlaying ? undefined : transitionAt(project.transitions, frame),
  );
  if (!transition) return null;
  const { kind } = transition;
  return (
    <div className={styles.note}>
      <span>{kind === 'fade' ? 'Stereo flattens in this fade.' : 'Depth blends in this dissolve.'}</span>
      <Button onClick={() => removeTransition(editor, transition)}>Not a {kind}</Button>
    </div>
  );
}

export function StereoSection(): ReactNode {
  const editor = useEditor();
  const stereo = useEditorState((state) => currentShot(state).stereo);
  const hasCuts = useEditorState(({ project }) => project.shots.length > 1);
  const screen = useEditorState(({ project }) => screenOf(project.screen).label);
  return (
    <PanelSection
      title="Stereo"
      actions={
        <>
          <CommandTextButton
            command="fit.all"
            hint="Comfortable parallax and convergence for every shot. The Comfort tab chooses the screen"
          >
            {hasCuts ? 'Fit all' : 'Fit'} for {screen === 'TV' ? screen : screen.toLowerCase()}
          </CommandTextButton>
          {hasCuts && <MenuButton label="Apply these settings" groups={[['stereo.all', 'stereo.picked']]} />}
        </>
      }
    >
      {hasCuts && <Origin />}
      {(['parallax', 'convergence'] as const).map((name) => (
        <NumberField
          key={name}
          param={stereoParams[name]}
          value={stereo[name]}
          onChange={(value, gesture) => setStereo(editor, name, value, { gesture })}
        />
      ))}
      <Histogram />
      <TransitionNote />
    </PanelSection>
  );
}
