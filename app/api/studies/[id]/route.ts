import { route } from '@/lib/server/routes';

export const GET = route(({ studies }, { id }) => studies.results(id));
export const DELETE = route(({ studies }, { id }) => studies.remove(id));
