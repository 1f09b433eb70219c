// Loaded into a farm worker with --import, and so into each of its threads. The first frame of an export takes 14 s
// without yielding, in whichever thread makes it. That is well past the lock's 8 s, and the look for stalled tasks.
import files from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { existsSync } = files;
let hasStalled = false;
files.existsSync = (path) => {
  // A worker looks for this file before every frame.
  if (!hasStalled && String(path).endsWith('job.json')) {
    hasStalled = true;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 14_000);
  }
  return existsSync(path);
};
syncBuiltinESMExports();
