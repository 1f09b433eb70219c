import { jsonOf, route } from '@/lib/server/routes';

export const POST = route(async ({ maskModels }, { id, request }) =>
  maskModels.embed(id, await jsonOf(request)),
);
