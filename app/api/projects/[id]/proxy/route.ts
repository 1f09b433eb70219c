import { videoResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route((context, { id, request }) =>
  videoResponse(request, context.decodedFrames, context.proxyPath(id)),
);
