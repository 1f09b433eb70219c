import { fileResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route((studio, { id, request }) => fileResponse(request, studio.proxyPath(id)));
