import { route } from '@/lib/server/routes';

export const GET = route(({ models }) => models.list());
