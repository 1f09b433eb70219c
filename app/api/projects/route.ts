import { route } from '@/lib/server/routes';

export const GET = route(({ projects }) => projects.list());
