export const METRICS = {
  psnr: { label: 'PSNR', unit: 'dB', decimals: 2 },
  ssim: { label: 'SSIM', unit: '', decimals: 4 },
  msSsim: { label: 'MS-SSIM', unit: '', decimals: 4 },
  vif: { label: 'VIF', unit: '', decimals: 4 },
  wsnr: { label: 'WSNR', unit: 'dB', decimals: 2 },
};
export type Metric = keyof typeof METRICS;
export const metricNames = Object.keys(METRICS) as Metric[];

/** Null where a metric is not defined, as on too small a picture. */
export type Scores = Readonly<Record<Metric, number | null>>;

export function formatScore(metric: Metric, score: number | null): string {
  const { unit, decimals } = METRICS[metric];
  return score === null ? 'not defined' : `${score.toFixed(decimals)} ${unit}`.trim();
}
