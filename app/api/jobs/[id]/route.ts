import { route } from '@/lib/server/routes';

export const GET = route(({ jobs }, { id }) => jobs.status(id));
export const DELETE = route((context, { id }) => context.cancelJob(id));
