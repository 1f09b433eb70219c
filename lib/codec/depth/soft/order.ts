/** After the first frame, frames are coded in runs of this many: the last of a run first, and then by halving. */
export const RUN_FRAMES = 16;

/** A frame's turn to be coded, with the frames that it is predicted from. */
export interface Turn {
  readonly frame: number;
  readonly past?: number;
  readonly future?: number;
}

function turnsBetween(past: number, future: number): Turn[] {
  if (future - past < 2) return [];
  const frame = (past + future) >> 1;
  return [{ frame, past, future }, ...turnsBetween(past, frame), ...turnsBetween(frame, future)];
}

/** For the frames after `past`, up to and including `last`. */
export function turnsOfRun(past: number, last: number): Turn[] {
  return [{ frame: last, past }, ...turnsBetween(past, last)];
}

export function turnsOf(frameCount: number): Turn[] {
  const turns: Turn[] = [{ frame: 0 }];
  for (let past = 0; past < frameCount - 1; past += RUN_FRAMES)
    turns.push(...turnsOfRun(past, Math.min(past + RUN_FRAMES, frameCount - 1)));
  return turns;
}
