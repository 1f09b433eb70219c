type Calls = Record<string, (...args: never[]) => unknown>;
type Serial<Api extends Calls> = {
  [Name in keyof Api]: (...args: Parameters<Api[Name]>) => Promise<Awaited<ReturnType<Api[Name]>>>;
};

/** The same calls, each waiting for those before it. A worker's decoder and buffers serve one at a time. */
export function inTurn<Api extends Calls>(api: Api): Serial<Api> {
  let queue: Promise<unknown> = Promise.resolve();
  const queued = Object.entries(api).map(([name, call]) => [
    name,
    (...args: never[]): Promise<unknown> => {
      const result = queue.then(() => call(...args));
      queue = result.catch(() => undefined);
      return result;
    },
  ]);
  return Object.fromEntries(queued) as Serial<Api>;
}
