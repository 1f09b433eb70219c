import { route } from '@/lib/server/routes';

export const GET = route(
  async ({ imports }) =>
    new Response(new Uint8Array(await imports.demoPoster()), { headers: { 'Content-Type': 'image/jpeg' } }),
);
