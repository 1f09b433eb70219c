import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { decodeMask } from '@/lib/codec/stored-mask';
import { base64ToBytes } from '@/lib/project/mask-library';
import { scratchFolder } from '../support/files';
import { serve } from '../support/server';
import { Artist, launchBrowser } from './artist';

/** A server and a browser for one group of tests. Any uncaught error in a page fails its test. */
export function useStudio() {
  const artists = [];
  const studio = {
    path: scratchFolder(),
    async arrive(route = '') {
      artists.push(await Artist.arrive(studio.browser, studio.server.url + route));
      return artists.at(-1);
    },
  };
  beforeAll(
    async () =>
      ([studio.server, studio.browser] = await Promise.all([serve(studio.path('data')), launchBrowser()])),
  );
  afterEach(() => expect(artists.flatMap(({ errors }) => errors.splice(0))).toEqual([]));
  afterAll(() => Promise.all([studio.browser.close(), studio.server.stop()]));
  return studio;
}

export async function savedShot(artist, index = 0) {
  await artist.waitUntilSaved();
  const { project, masks } = await artist.stored();
  const shot = project.shots[index];
  return {
    ...shot,
    maskOf: (region, key = 0) => decodeMask(base64ToBytes(masks[shot.regions[region].keyframes[key].mask])),
  };
}
