import { videoResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route(async ({ exports, decodedFrames }, { id, request }) => {
  const { path, fileName } = await exports.file(id);
  return videoResponse(request, decodedFrames, path, fileName);
});
export const POST = route(({ exportQueue }, { id }) => exportQueue.resume(id));
export const DELETE = route(({ exports }, { id }) => exports.remove(id));
