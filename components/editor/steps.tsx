import { Check, Download, LayoutGrid, Sparkles, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import { useShallow } from 'zustand/shallow';
import { comfortOf } from '@/lib/editor/comfort';
import { commandOf } from '@/lib/editor/commands';
import type { EditorState } from '@/lib/editor/state';
import { messageOf } from '@/lib/errors';
import { statusOf } from '@/lib/project/shot-settings';
import { presetForScreen } from '@/lib/settings/export-presets';
import { plural } from '@/lib/words';
import { api } from '../api';
import { Button, IconButton, Tip } from '../ui/button';
import { jobProgress, ProgressBar, type Progress } from '../ui/feedback';
import { CommandTextButton } from './command-button';
import styles from './steps.module.css';
import { useEditor, useEditorState, useWorkbench } from './workbench';

function progressOf({ filmJob, readings, readingsLeft }: EditorState): Progress | undefined {
  if (!filmJob) return undefined;
  const { subjects, shotCount, share = 0 } = filmJob;
  if (subjects.length === 0)
    return {
      title: 'Fitting the stereo',
      detail: '',
      share: Math.max(0, 1 - readingsLeft / (readings.length + 1)),
    };
  const done = shotCount - subjects.length;
  return {
    title: 'Finding subjects',
    detail: `${done} of ${plural(shotCount, 'shot')}`,
    share: (done + share) / shotCount,
  };
}

function JobProgress({ progress }: { progress: Progress }): ReactNode {
  const { editor, drafts } = useWorkbench();
  const depth = useStore(drafts.status, (status) => status.drafts.find(({ running }) => running)?.running);
  function cancel(): void {
    const { filmJob } = editor.state;
    editor.set({ filmJob: undefined, waitingExport: undefined });
    if (depth && filmJob?.isDraft)
      api.cancelJob(depth.id).catch((failure: unknown) => editor.set({ notice: messageOf(failure) }));
  }
  return <ProgressBar {...(depth ? jobProgress('Drafting depth', depth) : progress)} onCancel={cancel} />;
}

function StepNumber({ number, isDone = false }: { number: number; isDone?: boolean }): ReactNode {
  return (
    <span className={styles.number} data-done={isDone}>
      {isDone ? <Check size={12} aria-label="Done" /> : number}
    </span>
  );
}

/** The three steps to a result. Once they are put away, only a job's progress shows here. */
export function Steps(): ReactNode {
  const editor = useEditor();
  const showsSteps = useEditorState((state) => state.showsSteps);
  const progress = useEditorState(useShallow(progressOf));
  const { shotCount, isDrafted, approved, isPhoto, screen } = useEditorState(
    useShallow(({ project: { shots, footage, screen } }) => ({
      shotCount: shots.length,
      isDrafted:
        shots.every((shot) => statusOf(shot) !== 'untouched') &&
        shots.some(({ status, stereoBy }) => status ?? stereoBy),
      approved: shots.filter(({ status }) => status === 'approved').length,
      isPhoto: footage.frameCount === 1,
      screen,
    })),
  );
  const warnings = useEditorState((state) => comfortOf(state).warnings.length);
  const isWaiting = useEditorState(({ waitingExport }) => waitingExport !== undefined);
  if (!showsSteps)
    return (
      progress && (
        <div className={styles.steps}>
          <JobProgress progress={progress} />
        </div>
      )
    );
  const preset = isPhoto ? undefined : presetForScreen(screen);
  function openExport(): void {
    editor.set({ exportChoices: { ...editor.state.exportChoices, ...preset?.options } });
    editor.run(commandOf('export'));
  }
  const checked = [
    shotCount > 1 && `${approved} of ${shotCount} approved`,
    isDrafted && (warnings > 0 ? plural(warnings, 'warning') : 'no warnings'),
  ];
  return (
    <section className={styles.steps} aria-label="Steps">
      <ol>
        <li>
          <StepNumber number={1} isDone={isDrafted && !progress} />
          {progress ? (
            <JobProgress progress={progress} />
          ) : (
            <CommandTextButton
              command="draft.all"
              icon={Sparkles}
              isPrimary={!isDrafted}
              hint="Depth, subjects and comfortable stereo. Your own work is left alone"
            >
              {shotCount > 1 ? 'Draft all shots' : 'Draft'}
            </CommandTextButton>
          )}
        </li>
        <li>
          <StepNumber number={2} isDone={approved === shotCount} />
          {shotCount > 1 ? (
            <Tip text="Look over every shot, and open those that need work">
              <Button
                icon={LayoutGrid}
                onClick={() => editor.state.showsBoard || editor.run(commandOf('board'))}
              >
                Correct
              </Button>
            </Tip>
          ) : (
            <span>Correct what is wrong, with the tools on the left</span>
          )}
          {!progress && <small>{checked.filter(Boolean).join(' · ')}</small>}
        </li>
        <li>
          <StepNumber number={3} />
          <Button icon={Download} isPrimary={isDrafted && !progress} onClick={openExport}>
            {isWaiting ? 'Export is waiting' : preset ? `Export for ${preset.label}` : 'Export the photo'}
          </Button>
        </li>
      </ol>
      <IconButton icon={X} label="Put these steps away" onClick={() => editor.set({ showsSteps: false })} />
    </section>
  );
}
