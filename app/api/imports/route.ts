import { jsonOf, route } from '@/lib/server/routes';

export const POST = route(async ({ imports }, { request }) => imports.start(await jsonOf(request)));
