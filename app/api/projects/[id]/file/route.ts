import { downloadResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route(async (studio, { id }) => downloadResponse(await studio.projectFile(id)));
