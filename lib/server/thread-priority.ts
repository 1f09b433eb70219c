import { constants, getPriority, setPriority } from 'node:os';

/**
 * For a thread that may keep every core busy, so that the server and the editor still get their turn. Only on Linux is
 * a priority one thread's own, and raising one needs rights.
 */
export function giveWay(): void {
  const { PRIORITY_BELOW_NORMAL } = constants.priority;
  if (process.platform === 'linux' && getPriority() < PRIORITY_BELOW_NORMAL)
    setPriority(PRIORITY_BELOW_NORMAL);
}
