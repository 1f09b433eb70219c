import { fileResponse, textResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route(async ({ studies }, { id, query, request }) => {
  const file = await studies.file(id, query('file'));
  return 'path' in file ? fileResponse(request, file.path) : textResponse(query('file'), file.text);
});
