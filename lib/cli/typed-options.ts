// Options whose values people type in more than one way.
import { InvalidArgumentError, type Command } from 'commander';
import { isSizeCap, parseDecimal, parseMoment, parseRate, type Moment } from '../settings/typed-values';

const RATES = { min: 0.1, max: 1000 };
/** As players and other converters call them. */
const OTHER_NAMES = new Map([
  ['hsbs', 'halfsbs'],
  ['fullsbs', 'sbs'],
  ['sidebyside', 'sbs'],
  ['htb', 'halftb'],
  ['hou', 'halftb'],
  ['htab', 'halftb'],
  ['ou', 'tb'],
  ['tab', 'tb'],
  ['h265', 'hevc'],
]);

export function numberBetween(
  min: number,
  max: number,
  { isWhole = false, isPercent = false }: { isWhole?: boolean; isPercent?: boolean } = {},
): (text: string) => number {
  return (text) => {
    // In a whole number, a comma would be meant for thousands.
    const value =
      isWhole && text.includes(',') ? NaN : parseDecimal(isPercent ? text.replace(/%\s*$/, '') : text);
    if (value >= min && value <= max && (!isWhole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
}

export function frameRate(text: string): number {
  const rate = parseRate(text);
  if (rate >= RATES.min && rate <= RATES.max) return rate;
  throw new InvalidArgumentError(
    `Give a number from ${RATES.min} to ${RATES.max}, or a fraction such as 24000/1001.`,
  );
}

export function sizeCap(text: string): string {
  if (isSizeCap(text.toLowerCase())) return text.toLowerCase();
  throw new InvalidArgumentError('Give a width and a height, as in 1920x1080.');
}

export function frameOrMoment(mostFrames: number): (text: string) => number | Moment {
  return (text) => {
    try {
      return parseMoment(text) ?? numberBetween(0, mostFrames, { isWhole: true })(text);
    } catch {
      throw new InvalidArgumentError(
        `Give a whole number from 0 to ${mostFrames} for a frame, a time such as 1:23.5 or 83.5s, or a timecode such as 01:00:10:05.`,
      );
    }
  };
}

const lettersOf = (text: string): string => text.toLowerCase().replaceAll(/[^a-z0-9]/g, '');

/** Every option of a command and its subcommands then takes its choices in any case, and with any punctuation. */
export function forgiveSpelling(command: Command): void {
  for (const option of command.options) {
    const { argChoices, parseArg } = option;
    if (!argChoices || !parseArg) continue;
    option.argParser((text, earlier: unknown) => {
      const names = [lettersOf(text), OTHER_NAMES.get(lettersOf(text))];
      return parseArg.call(
        option,
        argChoices.find((choice) => names.includes(lettersOf(choice))) ?? text,
        earlier,
      );
    });
  }
  command.commands.forEach(forgiveSpelling);
}
