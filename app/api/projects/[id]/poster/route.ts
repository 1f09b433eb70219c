import { fileResponse } from '@/lib/server/file-response';
import { route } from '@/lib/server/routes';

export const GET = route((context, { id, request }) => fileResponse(request, context.posterPath(id)));
