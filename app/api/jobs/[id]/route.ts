import { route } from '@/lib/server/routes';

export const GET = route(({ jobs }, { id }) => jobs.status(id));
export const DELETE = route((studio, { id }) => studio.cancelJob(id));
