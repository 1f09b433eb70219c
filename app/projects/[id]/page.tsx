'use client';

import dynamic from 'next/dynamic';
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';

// Konva needs a browser.
const EditorLoader = dynamic(
  () => import('@/components/editor/editor-loader').then((module) => module.EditorLoader),
  { ssr: false },
);

export default function EditorPage(): ReactNode {
  const { id } = useParams<{ id: string }>();
  return <EditorLoader key={id} projectId={id} />;
}
