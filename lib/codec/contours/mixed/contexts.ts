import { clamp } from '../../../image/geometry';
import type { Aligner } from './aligner';
import type { Trail } from './trail';

/** Earlier frames that are looked at. */
export const REFERENCES = 2;
const HISTORY_LENGTHS = Uint8Array.of(1, 2, 4, 7, 11, 16, 24);
const OWN_CONTEXTS = HISTORY_LENGTHS.length + 7;
const REFERENCE_CONTEXTS = 4;
export const CONTEXTS = OWN_CONTEXTS + REFERENCE_CONTEXTS * REFERENCES + 1;

export function join(a: number, b: number): number {
  return (Math.imul(a, 0x2f0b4c47) + b + 1) | 0;
}

export function level(share: number, levels: number): number {
  return Math.min((share * levels) | 0, levels - 1);
}

function describeOwn(trail: Trail, contexts: Int32Array): void {
  const { runs } = trail;
  let filled = 0;
  for (let back = 1, hash = 0; filled < HISTORY_LENGTHS.length; back++) {
    hash = join(hash, trail.turn(back));
    if (back === HISTORY_LENGTHS[filled]) contexts[filled++] = hash;
  }
  const lastTwo = contexts[1];
  contexts[filled++] = join(join(join(runs[0], runs[1]), runs[2]), trail.turn(runs[0]));
  // A straight line's runs repeat, so what matters is how this one compares with those before.
  contexts[filled++] = join(
    join(Math.min(runs[0], 3) * 4 + Math.min(runs[1], 3), clamp(runs[0] - runs[2], -3, 3)),
    clamp(runs[2] - runs[4], -3, 3),
  );
  contexts[filled++] = join(join(trail.chord(6, 0, 1), trail.chord(12, 6, 1)), lastTwo);
  contexts[filled++] = join(trail.stray(4), lastTwo);
  contexts[filled++] = join(trail.stray(8), lastTwo);
  contexts[filled++] = join(trail.stray(16), contexts[0]);
  // Drawn outlines are not quite symmetric, and upscaled ones turn on a grid.
  contexts[filled] = join(
    join(contexts[2], trail.heading * 4 + trail.side),
    (trail.heading & 1 ? trail.y : trail.x) & 1,
  );
}

/** Fills in a hash for each way of looking at the next turn. */
export function describeTurn(trail: Trail, aligners: readonly Aligner[], contexts: Int32Array): void {
  describeOwn(trail, contexts);
  const lastTurn = contexts[0];
  let allVotes = contexts[1];
  contexts.fill(0, OWN_CONTEXTS);
  for (let index = 0, at = OWN_CONTEXTS; index < aligners.length; index++, at += REFERENCE_CONTEXTS) {
    const { reference, best, votes, fit, offsetX, offsetY } = aligners[index];
    if (best < 0) continue;
    const { x, y } = reference;
    const soon = reference.ahead(best, 3);
    const later = reference.ahead(soon, 4);
    const voted = level(votes[trail.heading], 6) * 4 + level(votes[(trail.heading + trail.side) & 3], 4);
    contexts[at] = join(join(voted, contexts[1]), level(fit, 5));
    contexts[at + 1] = join(
      join(trail.seen(x[later] - x[best], y[later] - y[best], 1), trail.chord(4, 0, 1)),
      lastTurn,
    );
    // Where the reference, moved by its usual offset, will be in a few steps, as seen from here.
    contexts[at + 2] = join(
      trail.seen(x[soon] - offsetX - trail.x, y[soon] - offsetY - trail.y, 1.25),
      lastTurn,
    );
    contexts[at + 3] = join(
      join(
        trail.seen(x[later] - offsetX - trail.x, y[later] - offsetY - trail.y, 0.625),
        trail.chord(8, 0, 0.5),
      ),
      lastTurn,
    );
    allVotes = join(allVotes, voted);
  }
  contexts[CONTEXTS - 1] = allVotes;
}
