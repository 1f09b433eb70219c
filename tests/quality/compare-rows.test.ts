import { expect, test } from 'vitest';
import { rowsOf } from '@/components/compare/rows';

test("a trial that two curves share is listed once, in the export dialog's words", () => {
  const result = (method, setting, bytes) => ({ method, setting, bytes, values: { psnr: 40 } });
  const rows = rowsOf([
    result('Cue stream', 'CRF 20, tolerance 0', 900),
    result('Cue stream', 'CRF 27, tolerance 2', 400),
    result('Exact cue stream', 'CRF 20, tolerance 0', 900),
    result('fast', 'Exact', 70),
    result('shape', 'Exact', 70),
  ]);
  expect(rows.map(({ method, setting }) => `${method}: ${setting}`)).toEqual([
    'Cue stream: High (CRF 20), exact outlines',
    'Cue stream: CRF 27, outlines 2 px',
    'fast: Exact',
    'shape: Exact',
  ]);
});
