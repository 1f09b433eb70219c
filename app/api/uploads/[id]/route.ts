import { route } from '@/lib/server/routes';

export const PUT = route(({ imports }, { id, query, request }) =>
  imports.addFile(id, query('name'), request.body ?? []),
);
export const DELETE = route(({ imports }, { id }) => imports.discard(id));
