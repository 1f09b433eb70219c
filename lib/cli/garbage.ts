import { setFlagsFromString } from 'node:v8';

/**
 * V8 counts pixel buffers, FFmpeg's among them, against a limit that it sets from the size of the object heap. Work on
 * frames has a tiny heap, so by default V8 would mark all of it every few frames, and each time throw away compiled
 * code. That is a third of an export's time. The setting holds for every thread of the process.
 */
export function collectGarbageLessOften(): void {
  setFlagsFromString('--heap-growing-percent=600');
}
