// Loaded into a server with --import. A request with `X-Crash-After: N` makes it kill itself at the Nth step from then on.
// Each commit, rename, link and removal has a step before it and one after: a timer would seldom land between those.
import { subscribe } from 'node:diagnostics_channel';
import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import Sqlite from 'libsql';

let stepsLeft = Infinity;
subscribe('http.server.request.start', ({ request }) => {
  stepsLeft = Number(request.headers['x-crash-after'] ?? stepsLeft);
});

function step() {
  if (--stepsLeft === 0) process.kill(process.pid, 'SIGKILL');
}

for (const name of ['rename', 'link', 'rm']) {
  const real = files[name];
  files[name] = async (...args) => {
    step();
    await real(...args);
    step();
  };
}
syncBuiltinESMExports();

const { exec } = Sqlite.prototype;
Sqlite.prototype.exec = function (sql) {
  if (sql === 'COMMIT') step();
  exec.call(this, sql);
  if (sql === 'COMMIT') step();
};
