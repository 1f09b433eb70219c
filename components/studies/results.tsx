'use client';

import { ArrowLeft, Eye } from 'lucide-react';
import Link from 'next/link';
import { useCallback, type ReactNode } from 'react';
import { adjectiveOf } from '@/lib/quality/opinions';
import { metricNames, METRICS } from '@/lib/quality/scores';
import { minutesFor, type ViewerResult } from '@/lib/quality/study';
import { formatBytes, plural } from '@/lib/words';
import { api, urls } from '../api';
import { buttonStyles } from '../ui/button';
import { Downloads, Plots, ReportPage, reportStyles, Table } from '../ui/report';
import { useLoaded } from '../ui/use-loaded';

function standingOf({ screening }: ViewerResult): string {
  if (!screening) return 'Not finished';
  return screening.isRejected ? 'Screened out' : 'Counted';
}

export function Results({ studyId }: { studyId: string }): ReactNode {
  const loaded = useLoaded(useCallback(() => api.studyResults(studyId), [studyId]));
  const study = loaded.value;
  const urlOf = (file: string): string => urls.studyFile(studyId, file);
  const counted = study?.viewers.filter(({ screening }) => screening?.isRejected === false).length ?? 0;
  return (
    <ReportPage
      title={study?.name ?? 'Viewing test'}
      lead={
        study &&
        `${plural(study.stimuli, 'picture')}, about ${plural(minutesFor(study.stimuli, study), 'minute')} a viewer. ${plural(counted, 'viewer')} counted so far; ITU-R BT.500 asks for 15.`
      }
      loaded={loaded}
      links={
        <Link href="/studies" className={buttonStyles.button}>
          <ArrowLeft size={14} aria-hidden /> Viewing tests
        </Link>
      }
    >
      {study && (
        <>
          <div className={reportStyles.row}>
            <Link href={urls.viewing(studyId)} className={buttonStyles.primary}>
              <Eye size={14} aria-hidden /> Seat a viewer
            </Link>
            {study.viewers.length > 0 && (
              <Downloads files={['mos.csv', 'correlations.csv', 'votes.csv']} urlOf={urlOf} />
            )}
          </div>
          <Plots plots={study.plots} urlOf={urlOf} />
          <Table
            title="Spearman correlation with MOS"
            headings={['By', 'Name', ...metricNames.map((metric) => METRICS[metric].label)]}
            textColumns={2}
            rows={study.correlations.map(({ group, name, coefficients }) => [
              group,
              name,
              ...metricNames.map((metric) => coefficients[metric]?.toFixed(2)),
            ])}
          />
          <Table
            title="Mean opinion scores"
            headings={['Content', 'Method', 'Setting', 'Verdict', 'Size', 'MOS', '95% interval']}
            textColumns={4}
            rows={study.opinions.map(({ content, method, setting, bytes, mos, interval }) => [
              ...[content, method, setting, adjectiveOf(mos), formatBytes(bytes), mos.toFixed(1)],
              interval === null ? undefined : `± ${interval.toFixed(1)}`,
            ])}
          />
          <Table
            title="Viewers"
            headings={['Name', 'Standing', 'Votes', 'Outliers']}
            textColumns={2}
            rows={study.viewers.map((viewer) => [
              viewer.name,
              standingOf(viewer),
              viewer.votes.filter((vote) => vote !== null).length,
              viewer.screening?.outliers,
            ])}
          />
        </>
      )}
    </ReportPage>
  );
}
