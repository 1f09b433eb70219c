import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(({ comparisons }, { id }) => comparisons.list(id));
export const POST = route(async ({ comparisons }, { id, request }) =>
  comparisons.start(id, await jsonOf(request)),
);
export const DELETE = route(({ comparisons }, { id, query }) => comparisons.remove(id, query('comparison')));
