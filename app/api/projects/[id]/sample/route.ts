import { videoResponse } from '@/lib/server/file-response';
import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(({ folder, decodedFrames }, { id, request }) =>
  videoResponse(request, decodedFrames, folder.sampleFile(id)),
);
export const POST = route(async ({ samples }, { id, request }) => samples.start(id, await jsonOf(request)));
