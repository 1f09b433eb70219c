/** How long work tells of itself and is stopped. */
export interface JobContext {
  readonly signal?: AbortSignal;
  /** What is counted is frames, unless `unit` names something else. */
  readonly onProgress?: (done: number, total: number, unit?: string) => void;
  readonly onNotice?: (message: string) => void;
  /** Hears how the inputs were understood, which is no warning. */
  readonly onRemark?: (message: string) => void;
}

/** Passes frames through, reporting each and stopping when asked. */
export async function* withProgress<Frame>(
  frames: AsyncIterable<Frame>,
  total: number,
  context: JobContext,
): AsyncGenerator<Frame, void> {
  let done = 0;
  for await (const frame of frames) {
    context.signal?.throwIfAborted();
    yield frame;
    done++;
    context.onProgress?.(done, Math.max(total, done));
  }
}
