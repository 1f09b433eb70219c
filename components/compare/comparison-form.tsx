import { useState, type ReactNode } from 'react';
import { MAX_ROI_STRENGTH } from '@/lib/limits';
import { DEFAULT_EXPORT } from '@/lib/settings/export-options';
import { COMPARISON_KINDS, USUAL_FRAMES, type ComparisonKind } from '@/lib/quality/comparison';
import { Button, Segmented } from '../ui/button';
import { Entry, reportStyles } from '../ui/report';

export const KINDS: Readonly<Record<ComparisonKind, { label: string; hint: string }>> = {
  stereo: {
    label: 'Stereo',
    hint: 'The cue stream at four qualities, against a depth video, interleaved eyes and side by side',
  },
  contours: { label: 'Outlines', hint: 'Every way to code the outlines exactly, by size and time' },
  depth: {
    label: 'Depth maps',
    hint: 'Every way to code the depth as pixels, by the depth and by the view made from it',
  },
};

export function ComparisonForm({
  frameCount,
  isBusy,
  onRun,
}: {
  frameCount: number;
  isBusy: boolean;
  onRun: (request: object) => void;
}): ReactNode {
  const [kind, setKind] = useState<ComparisonKind>('stereo');
  const numbersIn = (form: FormData): object =>
    Object.fromEntries(Array.from(form, ([name, value]) => [name, Number(value)]));
  return (
    <>
      <form
        className={reportStyles.row}
        onSubmit={(event) => {
          event.preventDefault();
          onRun({ kind, ...numbersIn(new FormData(event.currentTarget)) });
        }}
      >
        <Segmented
          label="What to compare"
          choices={COMPARISON_KINDS.map((id) => ({ id, ...KINDS[id] }))}
          value={kind}
          onChange={setKind}
        />
        <Entry label="From frame" name="from" min={0} max={frameCount - 1} defaultValue={0} />
        <Entry
          key={kind}
          label="Frames"
          name="frames"
          min={1}
          defaultValue={Math.min(USUAL_FRAMES[kind], frameCount)}
        />
        {kind === 'stereo' && (
          <Entry
            label="Subjects sharper by"
            name="roi"
            min={0}
            max={MAX_ROI_STRENGTH}
            defaultValue={DEFAULT_EXPORT.roi}
          />
        )}
        <Button isPrimary type="submit" disabled={isBusy}>
          Compare
        </Button>
      </form>
      <p className={reportStyles.muted}>{KINDS[kind].hint}. It may take a few minutes.</p>
    </>
  );
}
