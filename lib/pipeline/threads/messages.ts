import type { MessagePort } from 'node:worker_threads';
import { InputError, Interruption, messageOf } from '../../errors';
import type { JobContext } from '../job-context';

/** The work that a thread offers, by name. Inputs and results are copied between threads. */
export type Tasks = Record<string, (input: never, context: JobContext) => Promise<unknown>>;

export interface TaskCall {
  readonly name: string;
  readonly input: unknown;
  /** Carries `Report`s out of the thread, and a `Failure` into it as the reason to stop. */
  readonly port: MessagePort;
}

export type TaskReport =
  { readonly progress: [done: number, total: number, unit?: string] } | { readonly notice: string };

/** Copying an error would lose its class, which decides a route's status and whether an export's work is kept. */
export interface Failure {
  readonly kind: 'input' | 'interruption' | 'other';
  readonly name: string;
  readonly message: string;
}

export type TaskReply = { readonly result: unknown } | { readonly failure: Failure };

export function failureOf(error: unknown): Failure {
  return {
    kind: error instanceof InputError ? 'input' : error instanceof Interruption ? 'interruption' : 'other',
    name: error instanceof Error ? error.name : 'Error',
    message: messageOf(error),
  };
}

export function errorOf({ kind, name, message }: Failure): Error {
  const Class = { input: InputError, interruption: Interruption, other: Error }[kind];
  return Object.assign(new Class(message), { name });
}

/** The default export of a thread's entry file. */
export function serveTasks(tasks: Tasks): (call: TaskCall) => Promise<TaskReply> {
  return async ({ name, input, port }) => {
    const controller = new AbortController();
    const report = (message: TaskReport): void => port.postMessage(message);
    port.on('message', (reason: Failure) => controller.abort(errorOf(reason)));
    const context: JobContext = {
      signal: controller.signal,
      onProgress: (done, total, unit) => report({ progress: [done, total, unit] }),
      onNotice: (notice) => report({ notice }),
    };
    try {
      return { result: await tasks[name](input as never, context) };
    } catch (error) {
      return { failure: failureOf(error) };
    }
  };
}
