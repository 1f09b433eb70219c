import { videoResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route((studio, { id, request }) =>
  videoResponse(request, studio.decodedFrames, studio.proxyPath(id)),
);
