import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(({ studies }) => studies.list());
export const POST = route(async ({ studies }, { request }) => ({
  id: await studies.create(await jsonOf(request)),
}));
