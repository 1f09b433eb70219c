import { fileResponse } from '@/lib/server/file-response';
import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(({ folder }, { id, request }) => fileResponse(request, folder.sampleFile(id)));
export const POST = route(async ({ samples }, { id, request }) => samples.start(id, await jsonOf(request)));
