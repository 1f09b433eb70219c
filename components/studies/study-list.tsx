'use client';

import { Trash2 } from 'lucide-react';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { minutesFor, type StudyChoice, type StudySummary } from '@/lib/quality/study';
import { api, urls } from '../api';
import { formatDate } from '../format';
import { IconButton } from '../ui/button';
import { ConfirmDeletion } from '../ui/confirm-deletion';
import { ReportPage, Table } from '../ui/report';
import { useLoaded } from '../ui/use-loaded';
import { NewStudy } from './new-study';

const load = (): Promise<[StudySummary[], StudyChoice[]]> => Promise.all([api.studies(), api.studyChoices()]);

export function StudyList(): ReactNode {
  const loaded = useLoaded(load);
  const [studies = [], choices] = loaded.value ?? [];
  const [doomed, setDoomed] = useState<StudySummary>();
  return (
    <ReportPage
      title="Viewing tests"
      lead="Viewers see each picture after its reference, and rate how much the difference annoys them."
      loaded={loaded}
    >
      <Table
        title="Tests"
        headings={['Name', 'Built', 'Pictures', 'Minutes', 'Viewers', 'Delete']}
        textColumns={2}
        rows={studies.map((study) => [
          <Link key="name" href={urls.study(study.id)}>
            {study.name}
          </Link>,
          formatDate(study.createdAt),
          study.stimuli,
          minutesFor(study.stimuli, study),
          study.viewers,
          <IconButton
            key="delete"
            icon={Trash2}
            label={`Delete ${study.name}`}
            onClick={() => setDoomed(study)}
          />,
        ])}
      />
      {choices && (
        <NewStudy choices={choices} onBuild={(request) => loaded.after(api.createStudy(request))} />
      )}
      {doomed && (
        <ConfirmDeletion
          name={doomed.name}
          onDelete={() => loaded.after(api.deleteStudy(doomed.id))}
          onClose={() => setDoomed(undefined)}
        >
          All of its votes go for good.
        </ConfirmDeletion>
      )}
    </ReportPage>
  );
}
