import { jsonOf, route } from '@/lib/server/routes';

export const POST = route(async ({ imports }, { id, request }) =>
  imports.previewDepth(id, await jsonOf(request)),
);
