import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { Compare } from '@/components/compare/compare';

export const metadata: Metadata = { title: 'Compare · Relievo' };

export default async function ComparePage({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  return <Compare projectId={(await params).id} />;
}
