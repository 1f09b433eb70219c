import { route } from '@/lib/server/routes';

export const POST = route(async ({ imports }, { id }) => ({ id: await imports.duplicate(id) }));
