import { downloadResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route(async (context, { id }) => downloadResponse(await context.projectFile(id)));
