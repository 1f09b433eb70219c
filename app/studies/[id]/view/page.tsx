import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { ViewingRoom } from '@/components/studies/viewing-room';

export const metadata: Metadata = { title: 'Viewing test · Relievo' };

export default async function ViewingRoomPage({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  return <ViewingRoom studyId={(await params).id} />;
}
