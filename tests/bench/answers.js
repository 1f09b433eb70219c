import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

/** The slowest answer that a server gives while it imports a clip, exports it and compares codings of it. */
export async function slowestAnswers(url, clip) {
  async function call(method, route, body) {
    const sent = Buffer.isBuffer(body) ? body : JSON.stringify(body);
    return (await fetch(`${url}/api/${route}`, { method, body: sent })).json();
  }

  async function follow(starting) {
    let job = await starting;
    let slowest = 0;
    while (job.state === 'running') {
      await setTimeout(10);
      const asked = performance.now();
      [, job] = await Promise.all([call('GET', 'projects'), call('GET', `jobs/${job.id}`)]);
      slowest = Math.max(slowest, performance.now() - asked);
    }
    if (job.state !== 'done') throw new Error(job.error);
    return { slowest, result: job.result };
  }

  const { id } = await call('POST', 'uploads');
  await call('PUT', `uploads/${id}?name=clip.mp4`, readFileSync(clip));
  // Next loads a route's code when it is first asked for.
  await Promise.all([call('GET', 'projects'), call('GET', 'jobs/none')]);
  const imported = await follow(call('POST', 'imports', { upload: id }));
  const project = `projects/${imported.result}`;
  const exported = await follow(call('POST', `${project}/exports`, { format: 'half-sbs', to: 119 }));
  const compared = await follow(call('POST', `${project}/comparisons`, { kind: 'stereo', frames: 4 }));
  return { 'an import': imported.slowest, 'an export': exported.slowest, 'a comparison': compared.slowest };
}
