import { fileResponse } from '@/lib/server/file-response';
import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(async ({ models }, { id, query, request }) =>
  fileResponse(request, await models.filePath(id, query('file'))),
);
export const POST = route(async ({ models }, { id, request }) => models.install(id, await jsonOf(request)));
export const DELETE = route(({ models }, { id }) => models.remove(id));
