import type { Comparison } from '@/lib/quality/comparison';
import { QUALITIES } from '@/lib/settings/export-schema';

type Result = Comparison['results'][number];

/** A setting in the export dialog's words, as far as it has any for it. */
function inExportWords(setting: string): string {
  return setting
    .replace(/^CRF (\d+)/, (whole, crf: string) => {
      const quality = QUALITIES.find((each) => each.crf === Number(crf));
      return quality ? `${quality.label} (${whole})` : whole;
    })
    .replace(/tolerance (\d)$/, (_, pixels: string) =>
      pixels === '0' ? 'exact outlines' : `outlines ${pixels} px`,
    );
}

/** Where a method's best split is its usual one, two curves share a trial. That is listed once, under the first. */
export function rowsOf(results: readonly Result[]): Result[] {
  const keyOf = ({ setting, bytes, values }: Result): string => JSON.stringify([setting, bytes, values]);
  // Methods of coding outlines have no setting, and may tie.
  const isRepeat = (result: Result, index: number): boolean =>
    result.setting.startsWith('CRF') && results.findIndex((other) => keyOf(other) === keyOf(result)) < index;
  return results
    .filter((result, index) => !isRepeat(result, index))
    .map((result) => ({ ...result, setting: inExportWords(result.setting) }));
}
