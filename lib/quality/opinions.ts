import { meanOf, spearman } from './ranks';
import { metricNames, type Scores } from './scores';
import { student95 } from './student';

// The statistics of a double-stimulus impairment test, as Calemme and others (2015) take them.

/** A fifth of the scale from 0 to 100 each. */
export const ADJECTIVES = ['Very annoying', 'Annoying', 'Slightly annoying', 'Perceptible', 'Imperceptible'];

export function adjectiveOf(score: number): string {
  return ADJECTIVES[Math.min(Math.floor(score / 20), ADJECTIVES.length - 1)];
}

export interface Stimulus {
  readonly content: string;
  readonly method: string;
  readonly setting: string;
  readonly bytes: number;
  readonly scores: Scores;
}

export interface Opinion extends Stimulus {
  readonly mos: number;
  /** Half the width of its 95% interval. One vote has none. */
  readonly interval: number | null;
}

interface Correlation {
  readonly group: 'overall' | 'content' | 'method';
  readonly name: string;
  /** Spearman's coefficient with MOS, in modulus. */
  readonly coefficients: Scores;
}

export interface Analysis {
  /** For each viewer. */
  readonly screening: readonly { readonly outliers: number; readonly isRejected: boolean }[];
  readonly opinions: readonly Opinion[];
  readonly correlations: readonly Correlation[];
}

/** A vote this many interquartile ranges outside the quartiles is an outlier. A viewer may have this share of them. */
const FENCE = 1.5;
const MOST_OUTLIERS = 0.1;
/** Two points always correlate perfectly. */
const LEAST_RANKED = 3;

/** Between the two nearest of the sorted values, as R and NumPy do. */
function quantile(sorted: readonly number[], share: number): number {
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  const above = sorted[Math.ceil(place)];
  return below + (above - below) * (place % 1);
}

function screen(votes: readonly (readonly number[])[], stimuli: number): Analysis['screening'] {
  const fences = Array.from({ length: stimuli }, (_, stimulus) => {
    const sorted = votes.map((own) => own[stimulus]).sort((a, b) => a - b);
    const low = quantile(sorted, 0.25);
    const high = quantile(sorted, 0.75);
    return [low - FENCE * (high - low), high + FENCE * (high - low)];
  });
  return votes.map((own) => {
    const outliers = own.filter((vote, at) => vote < fences[at][0] || vote > fences[at][1]).length;
    return { outliers, isRejected: outliers > MOST_OUTLIERS * stimuli };
  });
}

function opinionOf(stimulus: Stimulus, votes: readonly number[]): Opinion {
  const mos = meanOf(votes);
  const freedom = votes.length - 1;
  const variance = votes.reduce((sum, vote) => sum + (vote - mos) ** 2, 0) / freedom;
  const interval = freedom > 0 ? student95(freedom) * Math.sqrt(variance / votes.length) : null;
  return { ...stimulus, mos, interval };
}

function coefficientsOf(opinions: readonly Opinion[]): Scores {
  const entries = metricNames.map((metric) => {
    const scored = opinions.filter(({ scores }) => scores[metric] !== null);
    const coefficient = spearman(
      scored.map(({ mos }) => mos),
      scored.map(({ scores }) => scores[metric] as number),
    );
    return [metric, scored.length < LEAST_RANKED || Number.isNaN(coefficient) ? null : Math.abs(coefficient)];
  });
  return Object.fromEntries(entries) as Scores;
}

/** `votes` holds, for each viewer who finished, a vote on every stimulus. */
export function analyse(stimuli: readonly Stimulus[], votes: readonly (readonly number[])[]): Analysis {
  const screening = screen(votes, stimuli.length);
  const kept = votes.filter((_, viewer) => !screening[viewer].isRejected);
  if (kept.length === 0) return { screening, opinions: [], correlations: [] };
  const opinions = stimuli.map((stimulus, at) =>
    opinionOf(
      stimulus,
      kept.map((own) => own[at]),
    ),
  );
  const by = (group: 'content' | 'method'): Correlation[] =>
    Array.from(new Set(opinions.map((opinion) => opinion[group])), (name) => ({
      group,
      name,
      coefficients: coefficientsOf(opinions.filter((opinion) => opinion[group] === name)),
    }));
  const overall: Correlation = { group: 'overall', name: 'All', coefficients: coefficientsOf(opinions) };
  return { screening, opinions, correlations: [overall, ...by('content'), ...by('method')] };
}
