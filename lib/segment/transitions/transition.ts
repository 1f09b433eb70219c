export const TRANSITION_KINDS = ['dissolve', 'fade'] as const;

/** Frames over which one picture gives way to another, or to a blank. Both ends are among them. */
export interface Transition {
  readonly kind: (typeof TRANSITION_KINDS)[number];
  readonly first: number;
  readonly last: number;
  /** Of a fade: the frames that are all black or white. The picture fades out before them, and in after them. */
  readonly blank?: { readonly first: number; readonly last: number };
}

/** Where the next shot starts: halfway through a dissolve, and after a fade's blank frames. */
function cutIn({ first, last, blank }: Transition): number {
  return blank ? blank.last + 1 : Math.ceil((first + last) / 2);
}

/** `transitions` are in order, and do not overlap. */
export function transitionAt(transitions: readonly Transition[] = [], frame: number): Transition | undefined {
  const next = transitions.find(({ last }) => frame <= last);
  return next && next.first <= frame ? next : undefined;
}

/** How much of a dissolve's second picture shows on a frame. */
export function incomingShare({ first, last }: Transition, frame: number): number {
  return (frame - first + 1) / (last - first + 2);
}

/** How much of the picture shows on a frame of a fade. */
export function fadeLevel({ first, last, blank = { first, last } }: Transition, frame: number): number {
  if (frame < blank.first) return (blank.first - frame) / (blank.first - first + 1);
  return Math.max(0, frame - blank.last) / (last - blank.last + 1);
}

/** The first frames of all shots but the first. A transition has one, in place of any that seemed to lie in it. */
export function cutsWith(
  hardCuts: readonly number[],
  transitions: readonly Transition[],
  frameCount: number,
): number[] {
  const isIn = (cut: number, { kind, first, last }: Transition): boolean =>
    kind === 'dissolve' ? cut >= first && cut <= last + 1 : cut > first && cut <= last;
  const outside = hardCuts.filter((cut) => !transitions.some((transition) => isIn(cut, transition)));
  // Blank frames at either end of the footage belong to the shot beside them.
  const own = transitions.filter(({ first, blank }) => (blank?.first ?? first) > 0).map(cutIn);
  return [...new Set([...outside, ...own])].filter((cut) => cut < frameCount).sort((a, b) => a - b);
}

export function shifted({ kind, first, last, blank }: Transition, frames: number): Transition {
  return {
    kind,
    first: first + frames,
    last: last + frames,
    ...(blank && { blank: { first: blank.first + frames, last: blank.last + frames } }),
  };
}
