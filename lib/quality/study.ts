import type { ComparisonKind } from './comparison';
import type { Analysis } from './opinions';

// What the server and the pages of a viewing test send each other.

export interface Timings {
  readonly labelSeconds: number;
  readonly pictureSeconds: number;
}

/** Those of Calemme and others (2015). */
export const USUAL_TIMINGS: Timings = { labelSeconds: 1.5, pictureSeconds: 7 };
export const TIMING_RANGE = { min: 0.1, max: 60 };
const VOTING_SECONDS = 5;

/** A round shows reference, test, reference and test, and ends in a vote. */
export function minutesFor(rounds: number, { labelSeconds, pictureSeconds }: Timings): number {
  return Math.ceil((rounds * (4 * (labelSeconds + pictureSeconds) + VOTING_SECONDS)) / 60);
}

/** A comparison that a study could be built from. */
export interface StudyChoice {
  readonly projectId: string;
  readonly comparisonId: string;
  readonly kind: ComparisonKind;
  readonly content: string;
  readonly stills: number;
  readonly createdAt: string;
}

export interface StudySummary extends Timings {
  readonly id: string;
  readonly name: string;
  readonly stimuli: number;
  readonly viewers: number;
  readonly createdAt: string;
}

/** Its files' names tell nothing of the method. */
interface Round {
  readonly stimulus: number;
  readonly reference: string;
  readonly test: string;
}

export interface Viewing extends Timings {
  readonly viewerId: string;
  readonly voted: number;
  /** Those still to come. */
  readonly rounds: readonly Round[];
}

export interface ViewerResult {
  readonly name: string;
  /** For each stimulus. */
  readonly votes: readonly (number | null)[];
  /** Only those who finished are screened and counted. */
  readonly screening?: Analysis['screening'][number];
}

export interface StudyResults extends Timings, Omit<Analysis, 'screening'> {
  readonly name: string;
  readonly stimuli: number;
  readonly viewers: readonly ViewerResult[];
  readonly plots: readonly { readonly file: string; readonly title: string }[];
}
