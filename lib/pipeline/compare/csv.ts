import { stringify } from 'csv-stringify/sync';

export type CsvCell = string | number | null | undefined;

/** Text that a spreadsheet would run as a formula gets an apostrophe first. The byte-order mark tells Excel that it is UTF-8. */
export function csvOf(rows: readonly (readonly CsvCell[])[]): string {
  const asText = (cell: CsvCell): CsvCell =>
    typeof cell === 'string' && /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return stringify(
    rows.map((row) => row.map(asText)),
    // Some spreadsheets part cells at a semicolon or a tab too.
    { bom: true, quoted_match: /[;\t\r]/ },
  );
}
