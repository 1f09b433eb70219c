import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { Player } from '@/components/player/player';

export const metadata: Metadata = { title: 'Player · Relievo' };

export default async function PlayerPage({
  searchParams,
}: {
  searchParams: Promise<{ export?: string; name?: string }>;
}): Promise<ReactNode> {
  const { export: exportId, name = 'The export' } = await searchParams;
  return <Player stored={exportId ? { exportId: String(exportId), name: String(name) } : undefined} />;
}
