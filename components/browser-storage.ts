import { del } from 'idb-keyval';

/** In IndexedDB. */
export const historyKey = (projectId: string): string => `relievo:history:${projectId}`;

/** A history holds a project's outlines, which must not outlast it. */
export function forgetHistory(projectId: string): Promise<void> {
  return del(historyKey(projectId)).catch(() => undefined);
}
