import { downloadResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route(async ({ exports }, { id }) => downloadResponse(await exports.site(id)));
