import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { StudyList } from '@/components/studies/study-list';

export const metadata: Metadata = { title: 'Viewing tests · Relievo' };

export default function StudiesPage(): ReactNode {
  return <StudyList />;
}
