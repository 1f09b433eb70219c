import { fileResponse, videoResponse } from '@/lib/server/file-response';
import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(async ({ depthMaps, decodedFrames }, { id, query, request }) =>
  query('map')
    ? fileResponse(request, await depthMaps.mapPath(id, query('depth'), query('map')))
    : videoResponse(request, decodedFrames, await depthMaps.videoPath(id, query('depth'))),
);
export const POST = route(async ({ imports }, { id, request }) =>
  imports.startDepth(id, await jsonOf(request)),
);
