import { videoResponse } from '@/lib/server/file-response';
import { jsonOf, route } from '@/lib/server/routes';

export const GET = route((context, { id, query, request }) =>
  videoResponse(request, context.decodedFrames, context.depthProxyPath(id, query('depth'))),
);
export const POST = route(async ({ imports }, { id, request }) =>
  imports.startDepth(id, await jsonOf(request)),
);
