import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(({ exports }, { id }) => exports.list(id));
export const POST = route(async ({ exports }, { id, request }) => exports.start(id, await jsonOf(request)));
