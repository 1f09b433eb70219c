import { fileResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route(({ comparisons }, { id, query, request }) =>
  fileResponse(request, comparisons.filePath(id, query('comparison'), query('file')), query('file')),
);
