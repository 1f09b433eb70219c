import type { Opinion, Stimulus } from '../../quality/opinions';
import { metricNames, METRICS } from '../../quality/scores';
import type { StudyResults } from '../../quality/study';
import { csvOf } from './csv';
import { curvePlot } from './plots';

/** For each content, MOS against size: the top row of Calemme's Fig. 5. */
export function studyPlots(
  opinions: readonly Opinion[],
): { file: string; title: string; draw: () => string }[] {
  return Array.from(new Set(opinions.map(({ content }) => content)), (title, at) => {
    const points = opinions
      .filter(({ content }) => content === title)
      .map(({ method, bytes, mos, interval }) => ({
        series: method,
        x: bytes / 1000,
        y: mos,
        error: interval,
      }));
    const labels = { x: 'Size, kB', y: 'MOS, with its 95% interval' };
    return { file: `mos-${at + 1}.svg`, title, draw: () => curvePlot(title, labels, points, [0, 100]) };
  });
}

/** A viewing test's tables and plots, by their file names. */
export function studyFiles(
  stimuli: readonly Stimulus[],
  { opinions, correlations, viewers }: StudyResults,
): Map<string, () => string> {
  const metrics = metricNames.map((metric) => METRICS[metric].label);
  const scores = [
    ['Content', 'Method', 'Setting', 'Bytes', 'MOS', '95% interval', ...metrics],
    ...opinions.map((row) => [
      ...[row.content, row.method, row.setting, row.bytes, row.mos, row.interval],
      ...metricNames.map((metric) => row.scores[metric]),
    ]),
  ];
  const ranks = [
    ['Group', 'Name', ...metrics],
    ...correlations.map(({ group, name, coefficients }) => [
      group,
      name,
      ...metricNames.map((metric) => coefficients[metric]),
    ]),
  ];
  const votes = [
    ['Viewer', 'Counted', 'Content', 'Method', 'Setting', 'Vote'],
    ...viewers.flatMap(({ name, votes: own, screening }) =>
      stimuli.flatMap(({ content, method, setting }, at) =>
        own[at] === null
          ? []
          : [[name, screening?.isRejected === false ? 'yes' : 'no', content, method, setting, own[at]]],
      ),
    ),
  ];
  return new Map([
    ['mos.csv', () => csvOf(scores)],
    ['correlations.csv', () => csvOf(ranks)],
    ['votes.csv', () => csvOf(votes)],
    ...studyPlots(opinions).map(({ file, draw }) => [file, draw] as const),
  ]);
}
