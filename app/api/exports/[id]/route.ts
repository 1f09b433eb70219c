import { fileResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route(async ({ exports }, { id, request }) => {
  const { path, fileName } = await exports.file(id);
  return fileResponse(request, path, fileName);
});
export const POST = route(({ exportQueue }, { id }) => exportQueue.resume(id));
export const DELETE = route(({ exports }, { id }) => exports.remove(id));
