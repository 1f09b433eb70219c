import { isMainThread } from 'node:worker_threads';

/**
 * The native ONNX runtime reports to its maker unless the process's environment forbids it. Only the main thread can
 * change that environment, as the others have copies, so this is also called before any of them starts. Returns
 * whether it is forbidden.
 */
export function forbidTelemetry(): boolean {
  if (isMainThread) process.env.ORT_DISABLE_TELEMETRY = '1';
  return process.env.ORT_DISABLE_TELEMETRY === '1';
}
