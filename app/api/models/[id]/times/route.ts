import { route } from '@/lib/server/routes';

export const GET = route(({ models }, { id, query }) =>
  models.timesFor(id, { width: query('width'), height: query('height') }),
);
