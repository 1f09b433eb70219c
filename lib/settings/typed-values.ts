// Numbers and times as people type them.

/** With a point or a comma. It is NaN for anything else. */
export function parseDecimal(text: string): number {
  const plain = text.trim().replace(',', '.').replace('−', '-');
  return plain === '' ? NaN : Number(plain);
}
