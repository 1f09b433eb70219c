import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(({ drafts }, { id }) => drafts.list(id));
export const POST = route(async ({ drafts }, { id, query, request }) =>
  query('depth') ? drafts.resume(id, query('depth')) : drafts.start(id, await jsonOf(request)),
);
