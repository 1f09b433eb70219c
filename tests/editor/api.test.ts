import { afterEach, expect, test, vi } from 'vitest';
import { api } from '@/components/api';

afterEach(() => vi.unstubAllGlobals());

test.each([
  ['is cut short', '{"outcome":"confl'],
  ["is a proxy's own page", '<h1>Sign in</h1>'],
])('a save whose answer %s has failed', async (_, body) => {
  vi.stubGlobal('fetch', async () => new Response(body));
  await expect(api.save('id', {})).rejects.toThrow('The server cannot be reached');
});

test('a refusal without a reason gives its status', async () => {
  vi.stubGlobal('fetch', async () => new Response('Bad gateway', { status: 502 }));
  await expect(api.save('id', {})).rejects.toThrow('The server answered 502.');
});
