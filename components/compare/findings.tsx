import type { ReactNode } from 'react';
import type { Comparison } from '@/lib/quality/comparison';
import { formatScore } from '@/lib/quality/scores';
import { formatBytes } from '@/lib/words';
import { Plots, reportStyles, Table } from '../ui/report';
import { rowsOf } from './rows';
import { Wipe } from './wipe';

export function Findings({
  comparison,
  urlOf,
}: {
  comparison: Comparison;
  urlOf: (file: string) => string;
}): ReactNode {
  const { columns, savings, plots, reference, notes } = comparison;
  const results = rowsOf(comparison.results);
  const stills = results.flatMap(({ method, setting, bytes, still }) =>
    still
      ? {
          url: urlOf(still.file),
          label: `${method}, ${setting}`,
          detail: `${formatBytes(bytes)} · this picture ${formatScore('psnr', still.scores.psnr)}, SSIM ${formatScore('ssim', still.scores.ssim)}`,
        }
      : [],
  );
  return (
    <>
      <Table
        title="Savings at equal quality"
        headings={['Method', 'Against', 'By', 'Bytes saved, %', 'Or gained, dB']}
        textColumns={3}
        rows={savings.map((row) => [
          row.method,
          row.against,
          row.measure,
          row.percentSaved?.toFixed(1),
          row.decibelsGained?.toFixed(2),
        ])}
      />
      <Plots plots={plots} urlOf={urlOf} />
      {reference && (
        <Wipe
          stills={[{ url: urlOf(reference), label: 'Uncompressed', detail: 'The reference' }, ...stills]}
        />
      )}
      <Table
        title="Results"
        headings={['Method', 'Setting', 'Size', ...columns.map(({ label }) => label)]}
        textColumns={2}
        rows={results.map(({ method, setting, bytes, values }) => [
          method,
          setting,
          formatBytes(bytes),
          ...columns.map(({ key, decimals }) => (key in values ? values[key].toFixed(decimals) : undefined)),
        ])}
      />
      <p className={reportStyles.muted}>{notes.join(' ')}</p>
    </>
  );
}
