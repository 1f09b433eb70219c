import { route } from '@/lib/server/routes';

export const POST = route(async ({ uploads }) => ({ id: await uploads.begin() }));
