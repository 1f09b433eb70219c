import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Picture } from '../../image/picture';
import { encodePicture } from '../../media/node/picture-files';
import { bjontegaard, type RatePoint } from '../../quality/bjontegaard';
import { COMPARISON_VERSION, type Comparison, type Result, type Saving } from '../../quality/comparison';
import { lumaSamples, Scorer } from '../../quality/metrics';
import { metricNames, METRICS } from '../../quality/scores';
import { csvOf } from './csv';
import type { PlotPoint } from './plots';

export const RESULTS_FILE = 'results.json';
const REFERENCE_FILE = 'reference.png';

export interface Measured extends Omit<Result, 'still'> {
  readonly picture?: Picture;
}

/** A comparison with its pictures and plots, before they are files. */
export interface Report extends Pick<
  Comparison,
  'kind' | 'content' | 'frames' | 'columns' | 'savings' | 'notes'
> {
  readonly results: readonly Measured[];
  readonly reference?: Picture;
  readonly plots: readonly { readonly title: string; readonly draw: (title: string) => string }[];
}

export function savingOf(
  results: readonly Measured[],
  method: string,
  against: string,
  { key, label }: Comparison['columns'][number],
): Saving {
  const curveOf = (name: string): RatePoint[] =>
    results
      .filter((result) => result.method === name)
      .map(({ bytes, values }) => ({ bytes, quality: values[key] }));
  return {
    method,
    against,
    measure: label.replace(', dB', ''),
    ...bjontegaard(curveOf(method), curveOf(against)),
  };
}

export function pointsOf(results: readonly Measured[], x: string, y: string): PlotPoint[] {
  return results.map(({ method, values }) => ({ series: method, x: values[x], y: values[y] }));
}

function fileNameFor(title: string): string {
  return title
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean)
    .join('-');
}

function tablesOf({ content, columns, results, savings, reference }: Comparison): Record<string, string> {
  const metrics = reference ? metricNames : [];
  return {
    'results.csv': csvOf([
      [
        ...['Content', 'Method', 'Setting', 'Bytes'],
        ...columns.map(({ label }) => label),
        ...metrics.map((metric) => `${METRICS[metric].label} of the still`),
      ],
      ...results.map(({ method, setting, bytes, values, still }) => [
        ...[content, method, setting, bytes],
        ...columns.map(({ key }) => values[key]),
        ...metrics.map((metric) => still?.scores[metric]),
      ]),
    ]),
    'savings.csv': csvOf([
      ['Content', 'Method', 'Against', 'By', 'Bytes saved, %', 'Quality gained, dB'],
      ...savings.map((row) => [
        content,
        row.method,
        row.against,
        row.measure,
        row.percentSaved,
        row.decibelsGained,
      ]),
    ]),
  };
}

/** Writes the JSON, CSV tables, SVG plots and PNG stills into `folder`. */
export async function writeReport({ reference, ...report }: Report, folder: string): Promise<Comparison> {
  const write = (name: string, content: string | Uint8Array): Promise<void> =>
    writeFile(join(folder, name), content);
  if (reference) await write(REFERENCE_FILE, await encodePicture(reference, 'png'));
  const results: Result[] = [];
  for (const { picture, ...result } of report.results) {
    const file = `${fileNameFor(`${result.method} ${result.setting}`)}.png`;
    const scores =
      reference && picture && new Scorer().add(lumaSamples(reference), lumaSamples(picture)).scores();
    if (picture) await write(file, await encodePicture(picture, 'png'));
    results.push({ ...result, still: scores && { file, scores } });
  }
  const plots = report.plots.map(({ title }) => ({ title, file: `${fileNameFor(title)}.svg` }));
  for (const [at, { title, file }] of plots.entries()) await write(file, report.plots[at].draw(title));
  const comparison = {
    version: COMPARISON_VERSION,
    ...report,
    results,
    plots,
    reference: reference && REFERENCE_FILE,
  };
  for (const [name, text] of Object.entries(tablesOf(comparison))) await write(name, text);
  await write(RESULTS_FILE, JSON.stringify(comparison, undefined, 2));
  return comparison;
}
