import { route } from '@/lib/server/routes';

export const GET = route(({ comparisons }) => comparisons.choices());
