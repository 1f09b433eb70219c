import { route } from '@/lib/server/routes';

export const PUT = route(({ imports }, { id, request }) =>
  imports.addFile(id, new URL(request.url).searchParams.get('name') ?? '', request.body ?? []),
);
export const DELETE = route(({ imports }, { id }) => imports.discard(id));
