import { AV_LOG_INFO } from 'node-av/constants';
import { Log, type FormatContext } from 'node-av/lib';

export interface Chapter {
  /** In seconds. */
  readonly start: number;
  readonly end: number;
  readonly title: string;
}

/** Each piece of a line comes as a message of its own, and is put on a line here. */
const CHAPTER =
  /^ {4}Chapter #\d+:\d+: \nstart (\S+), \nend (\S+)\n(?: {6}Metadata:\n((?: {8}.*: \n(?:.+\n)*\n)*))?/gm;

/** FFmpeg has one log for the whole process. */
let turn: Promise<unknown> = Promise.resolve();

function descriptionOf(context: FormatContext): Promise<string> {
  const ending = crypto.randomUUID();
  let text = '';
  return new Promise<string>((resolve) => {
    // The log's own thread does not keep Node running.
    const waiting = setTimeout(() => resolve(text), 10_000);
    Log.setCallback(
      (_level, message) => {
        text += `${message}\n`;
        if (!message.includes(ending)) return;
        clearTimeout(waiting);
        resolve(text);
      },
      { maxLevel: AV_LOG_INFO },
    );
    context.dumpFormat(0, '', false);
    Log.log(AV_LOG_INFO, ending);
  }).finally(() => Log.resetCallback());
}

/** node-av has no way to a file's chapters but FFmpeg's printed description of it. */
export async function readChapters(context: FormatContext): Promise<Chapter[]> {
  const description = turn.then(() => descriptionOf(context));
  turn = description;
  return Array.from((await description).matchAll(CHAPTER), ([, start, end, tags = '']) => ({
    start: Number(start),
    end: Number(end),
    title: /^ {8}title +: \n(.*)/im.exec(tags)?.[1] ?? '',
  }));
}
