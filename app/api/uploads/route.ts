import { route } from '@/lib/server/routes';

export const POST = route(async ({ imports }) => ({ id: await imports.beginUpload() }));
