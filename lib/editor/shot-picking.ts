// The shots that are selected on the board.
import { shotIndexAt, shotRange, type FrameRange } from '../project/document';
import type { Editor } from './editor';
import type { EditorState } from './state';

/** The indices of those that commands act on. Away from the board, that is the current shot. */
export function pickedShotsOf({ project, frame, showsBoard, pickedShots }: EditorState): number[] {
  const picked = showsBoard
    ? project.shots.flatMap(({ start }, index) => (pickedShots.has(start) ? index : []))
    : [];
  return picked.length > 0 ? picked : [shotIndexAt(project, frame)];
}

export function showBoard(editor: Editor, showsBoard: boolean): void {
  editor.input({ type: 'cancel' });
  editor.set({ showsBoard, pickedShots: new Set(), isPlaying: false });
}

/** The frame that stands for a shot. Its first may be black, or half of a dissolve. */
export function middleOf({ first, last }: FrameRange): number {
  return (first + last) >> 1;
}

/** As in a file manager. `listed` are the shots on show, which a range is taken from. */
export function pickShot(
  editor: Editor,
  index: number,
  how: 'alone' | 'toggle' | 'range',
  listed: readonly number[],
): void {
  const { project, frame } = editor.state;
  const current = shotIndexAt(project, frame);
  const before = pickedShotsOf(editor.state);
  const picked =
    how === 'range'
      ? listed.filter((each) => (each - current) * (each - index) <= 0)
      : how === 'alone'
        ? [index]
        : before.includes(index)
          ? before.filter((each) => each !== index)
          : [...before, index];
  editor.set({ pickedShots: new Set(picked.map((each) => project.shots[each].start)) });
  // The current shot is the one whose settings are on show and get applied, so it stays while more are picked.
  const leading = picked.includes(current) ? current : picked.at(0);
  if (leading !== undefined && leading !== current)
    editor.goTo(middleOf(shotRange(project, project.shots[leading].start)));
}

export function pickShots(editor: Editor, shots: readonly number[]): void {
  editor.set({ pickedShots: new Set(shots.map((index) => editor.state.project.shots[index].start)) });
}

/** Approves them or, if all are approved, takes that back. */
export function toggleApproval(editor: Editor): void {
  const picked = pickedShotsOf(editor.state);
  const isApproving = picked.some((index) => editor.state.project.shots[index].status !== 'approved');
  editor.edit(isApproving ? 'Approve' : 'Take back approval', ({ shots }) => {
    for (const index of picked) shots[index].status = isApproving ? 'approved' : 'drafted';
  });
}
