import { route } from '@/lib/server/routes';

export const PUT = route(({ uploads }, { id, query, request }) =>
  uploads.addFile(id, query('name'), request.body ?? [], Number(request.headers.get('Content-Length'))),
);
export const DELETE = route(({ uploads }, { id }) => uploads.discard(id));
