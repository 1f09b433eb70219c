import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

export interface PlotPoint {
  readonly series: string;
  readonly x: number;
  readonly y: number;
  /** How far an error bar reaches on each side. */
  readonly error?: number | null;
}

/** Okabe and Ito's, which stay apart for the colour-blind. */
const COLOURS = ['#d55e00', '#0072b2', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#777777'];
const LINE_HEIGHT = 17;

function svgOf(title: string, { marks = [], ...options }: Plot.PlotOptions): string {
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    width: 600,
    height: 400,
    marginTop: 56,
    marginBottom: 44,
    marginLeft: 52,
    style: { background: 'white', color: '#222', fontSize: '12px' },
    ...options,
    marks: [Plot.text([title], { frameAnchor: 'top', dy: -46, fontSize: 14, fontWeight: 600 }), ...marks],
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  return svg.outerHTML;
}

/** Quality against a rate on a logarithmic axis, with a line for each series. */
export function curvePlot(
  title: string,
  labels: { x: string; y: string },
  points: readonly PlotPoint[],
  yDomain?: [number, number],
): string {
  const series = [...new Set(points.map((point) => point.series))];
  const sorted = points.toSorted((a, b) => a.x - b.x);
  const reach = (sign: number) => (point: PlotPoint) => point.y + sign * (point.error ?? 0);
  // Plot's own legend is HTML, which an SVG file cannot hold.
  const legend = series.map((name, at) =>
    Plot.text([name], {
      text: () => `● ${name}`,
      fill: COLOURS[at % COLOURS.length],
      frameAnchor: 'bottom-right',
      fontWeight: 600,
      dy: -LINE_HEIGHT * (series.length - at - 0.5),
    }),
  );
  return svgOf(title, {
    x: { type: 'log', label: labels.x, grid: true, inset: 12, tickFormat: '~g', ticks: 6 },
    y: { label: labels.y, grid: true, nice: true, domain: yDomain, clamp: true },
    color: { domain: series, range: COLOURS },
    marks: [
      Plot.ruleX(sorted, { x: 'x', y1: reach(-1), y2: reach(1), stroke: 'series' }),
      Plot.line(sorted, { x: 'x', y: 'y', stroke: 'series', strokeWidth: 2 }),
      Plot.dot(sorted, { x: 'x', y: 'y', fill: 'series', r: 3.5 }),
      ...legend,
    ],
  });
}

export function barPlot(
  title: string,
  label: string,
  bars: readonly { name: string; value: number }[],
): string {
  return svgOf(title, {
    marginLeft: 90,
    marginRight: 50,
    x: { label, grid: true },
    y: { label: null, domain: bars.map(({ name }) => name) },
    marks: [
      Plot.barX(bars, { x: 'value', y: 'name', fill: COLOURS[1] }),
      Plot.text(bars, {
        x: 'value',
        y: 'name',
        text: ({ value }: { value: number }) => String(Number(value.toPrecision(3))),
        textAnchor: 'start',
        dx: 5,
      }),
    ],
  });
}
