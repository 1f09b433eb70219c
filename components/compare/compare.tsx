'use client';

import { ArrowLeft, Eye, Trash2 } from 'lucide-react';
import Link from 'next/link';
import { useCallback, useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { plural } from '@/lib/words';
import { api, urls } from '../api';
import { formatDate } from '../format';
import { buttonStyles, IconButton } from '../ui/button';
import { Alert, ProgressBar } from '../ui/feedback';
import { fieldStyles } from '../ui/fields';
import { Downloads, ReportPage, reportStyles } from '../ui/report';
import { useJob } from '../ui/use-job';
import { useLoaded } from '../ui/use-loaded';
import type { JobStatus } from '@/lib/project/api';
import { ComparisonForm, KINDS } from './comparison-form';
import { Findings } from './findings';

export function Compare({ projectId }: { projectId: string }): ReactNode {
  const loaded = useLoaded(useCallback(() => api.comparisons(projectId), [projectId]));
  const { project, comparisons = [], running } = loaded.value ?? {};
  const [chosen, setChosen] = useState<unknown>();
  const job = useJob<unknown>(({ result }) => {
    setChosen(result);
    loaded.after();
  });
  // A comparison goes on while this page is closed.
  const follow = useEffectEvent((status: JobStatus<unknown>) =>
    job.start('Comparing', () => Promise.resolve(status)),
  );
  useEffect(() => void (running && follow(running)), [running]);

  const shown = comparisons.find(({ id }) => id === chosen) ?? comparisons.at(0);
  const urlOf = (file: string): string => urls.comparisonFile(projectId, shown?.id ?? '', file);
  return (
    <ReportPage
      title={project ? `Compare ${project.name}` : 'Compare'}
      lead="See what each way of coding buys on this footage, by numbers and by eye."
      loaded={loaded}
      links={
        <>
          <Link href="/studies" className={buttonStyles.button}>
            <Eye size={14} aria-hidden /> Viewing tests
          </Link>
          <Link href={urls.editor(projectId)} className={buttonStyles.button}>
            <ArrowLeft size={14} aria-hidden /> Editor
          </Link>
        </>
      }
    >
      {project && (
        <div className={reportStyles.panel}>
          <ComparisonForm
            isBusy={job.progress !== undefined}
            frameCount={project.footage.frameCount}
            onRun={(request) => job.start('Comparing', () => api.startComparison(projectId, request))}
          />
          {job.progress && <ProgressBar {...job.progress} onCancel={job.cancel} />}
          {job.error && <Alert onClose={job.dismiss}>{job.error}</Alert>}
        </div>
      )}
      {shown && (
        <>
          <div className={reportStyles.row}>
            <select
              aria-label="Comparison"
              className={fieldStyles.select}
              value={shown.id}
              onChange={({ target }) => setChosen(target.value)}
            >
              {comparisons.map(({ id, kind, frames, createdAt }) => (
                <option key={id} value={id}>
                  {KINDS[kind].label}, {plural(frames, 'frame')} · {formatDate(createdAt)}
                </option>
              ))}
            </select>
            <Downloads files={['results.csv', 'savings.csv', 'results.json']} urlOf={urlOf} />
            <IconButton
              icon={Trash2}
              label="Delete this comparison"
              onClick={() => loaded.after(api.deleteComparison(projectId, shown.id))}
            />
          </div>
          <Findings key={shown.id} comparison={shown} urlOf={urlOf} />
        </>
      )}
    </ReportPage>
  );
}
