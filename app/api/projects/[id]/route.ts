import { jsonOf, route } from '@/lib/server/routes';

export const GET = route(({ projects }, { id, query }) =>
  query('tracked') === 'runs' ? projects.loadLight(id) : projects.load(id),
);
export const PUT = route(async ({ projects }, { id, request }) => projects.save(id, await jsonOf(request)));
export const DELETE = route((context, { id }) => context.removeProject(id));
