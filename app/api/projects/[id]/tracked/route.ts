import { route } from '@/lib/server/routes';

export const GET = route(({ projects }, { id, query }) =>
  projects.tracked(id, { span: query('span'), first: query('first'), last: query('last') }),
);
