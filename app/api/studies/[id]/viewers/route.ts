import { jsonOf, route } from '@/lib/server/routes';

export const POST = route(async ({ studies }, { id, request }) => studies.join(id, await jsonOf(request)));
