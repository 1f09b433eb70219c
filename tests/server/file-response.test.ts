import { writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { fileResponse } from '@/lib/server/file-response';
import { scratchFolder } from '../support/files';

const path = scratchFolder();

test('a reader that gives up halfway, as a seeking player does, raises no uncaught error', async () => {
  writeFileSync(path('film.mp4'), Buffer.alloc(20e6));
  const uncaught = [];
  const note = (error) => uncaught.push(error.message);
  process.on('uncaughtException', note);
  for (let chunks = 0; chunks < 6; chunks++) {
    const body = (await fileResponse(new Request('http://localhost/'), path('film.mp4'))).body.getReader();
    await setTimeout(20);
    for (let chunk = 0; chunk < chunks; chunk++) await body.read();
    await body.cancel();
    await setTimeout(20);
  }
  process.off('uncaughtException', note);
  expect(uncaught).toEqual([]);
});
