import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { Results } from '@/components/studies/results';

export const metadata: Metadata = { title: 'Results · Relievo' };

export default async function ResultsPage({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  return <Results studyId={(await params).id} />;
}
