import { fileResponse, videoResponse } from '@/lib/server/file-response';
import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(async ({ depthMaps, decodedFrames }, { id, query, request }) => {
  if (!query('map'))
    return videoResponse(request, decodedFrames, await depthMaps.videoPath(id, query('depth')));
  const path = await depthMaps.mapPath(id, query('depth'), query('map'));
  return path
    ? fileResponse(request, path)
    : new Response(null, { status: 204, headers: { 'Cache-Control': 'no-store' } });
});
export const POST = route(async ({ imports }, { id, request }) =>
  imports.startDepth(id, await jsonOf(request)),
);
