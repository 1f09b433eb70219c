import { DamagedError } from '../../../errors';
import { codeBelow, inRange, NumberModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';

/** Codes `count` whole numbers as LZ78 phrases: each an earlier phrase, by its index, and one number more. */
export function codeLz78(coder: BitCoder, count: number, given?: readonly number[]): number[] {
  const symbols = new NumberModel();
  /** Phrase -> where it first stood, and its length. Phrase 0 is empty. */
  const phrases = [{ start: 0, length: 0, longer: new Map<number, number>() }];
  const out: number[] = [];
  while (out.length < count) {
    const start = out.length;
    let longest = 0;
    for (let at = start; given && at + 1 < count && phrases[longest].longer.has(given[at]); at++)
      longest = phrases[longest].longer.get(given[at]) as number;
    const phrase = phrases[codeBelow(coder, phrases.length, longest)];
    if (start + phrase.length >= count) throw new DamagedError('a phrase runs past the samples');
    for (let at = 0; at < phrase.length; at++) out.push(out[phrase.start + at]);
    out.push(symbols.signed(coder, given?.[out.length] ?? 0));
    phrase.longer.set(
      out[out.length - 1],
      phrases.push({ start, length: phrase.length + 1, longer: new Map() }) - 1,
    );
  }
  return out;
}

/** Codes `count` samples as couples of a value and how often it repeats, each list by LZ78. */
export function codeRuns(coder: BitCoder, count: number, given?: Int32Array): Int32Array {
  const starts = [...(given?.keys() ?? [])].filter((at) => at === 0 || given?.[at] !== given?.[at - 1]);
  const runs = 1 + codeBelow(coder, count, starts.length - 1);
  const values = codeLz78(coder, runs, given && starts.map((at) => given[at]));
  const repeats = codeLz78(
    coder,
    runs,
    given && starts.map((at, run) => (starts.at(run + 1) ?? count) - at - 1),
  );
  const samples = new Int32Array(count);
  const filled = values.reduce((at, value, run) => {
    const end = inRange(at + repeats[run] + 1, at + 1, count, "a run's end");
    samples.fill(value, at, end);
    return end;
  }, 0);
  inRange(filled, count, count, 'the number of samples');
  return samples;
}
