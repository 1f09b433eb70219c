import { useState, type ReactNode } from 'react';
import { MAX_NAME_LENGTH } from '@/lib/limits';
import { TIMING_RANGE, USUAL_TIMINGS, type StudyChoice } from '@/lib/quality/study';
import { plural } from '@/lib/words';
import { KINDS } from '../compare/comparison-form';
import { formatDate } from '../format';
import { Button } from '../ui/button';
import { Entry, reportStyles } from '../ui/report';

export function NewStudy({
  choices,
  onBuild,
}: {
  choices: readonly StudyChoice[];
  onBuild: (request: object) => void;
}): ReactNode {
  const [ids, setIds] = useState<string[]>([]);
  const comparisons = choices.filter(({ comparisonId }) => ids.includes(comparisonId));
  if (choices.length === 0)
    return (
      <p>
        A test is built from a comparison’s pictures. Open a project, click the chart icon at the top, and
        compare its stereo or its depth maps.
      </p>
    );

  function build(form: FormData): void {
    const [labelSeconds, pictureSeconds] = [form.get('label'), form.get('picture')].map(Number);
    onBuild({ name: form.get('name'), labelSeconds, pictureSeconds, comparisons });
    setIds([]);
  }

  return (
    <form className={reportStyles.panel} action={build}>
      <h2>A new test</h2>
      {choices.map(({ comparisonId: id, content, kind, stills, createdAt }) => (
        <label key={id} className={reportStyles.choice}>
          <input
            type="checkbox"
            checked={ids.includes(id)}
            onChange={({ target }) =>
              setIds(target.checked ? [...ids, id] : ids.filter((other) => other !== id))
            }
          />
          {content}
          <span className={reportStyles.muted}>
            {KINDS[kind].label}, {plural(stills, 'picture')} · {formatDate(createdAt)}
          </span>
        </label>
      ))}
      <div className={reportStyles.row}>
        <Entry label="Name" name="name" type="text" maxLength={MAX_NAME_LENGTH} />
        <Entry
          label="Seconds a label"
          name="label"
          {...TIMING_RANGE}
          step="any"
          defaultValue={USUAL_TIMINGS.labelSeconds}
        />
        <Entry
          label="Seconds a picture"
          name="picture"
          {...TIMING_RANGE}
          step="any"
          defaultValue={USUAL_TIMINGS.pictureSeconds}
        />
        <Button isPrimary type="submit" disabled={comparisons.length === 0}>
          Build the test
        </Button>
      </div>
    </form>
  );
}
