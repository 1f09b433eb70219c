import type { ReactNode } from 'react';
import { describeReading, roundedValue, type DepthChoices, type ValueRange } from '@/lib/depth/reading';
import type { DepthPreview } from '@/lib/project/api';
import { plural } from '@/lib/words';
import { Button, Segmented } from '../../ui/button';
import { Alert } from '../../ui/feedback';
import { fieldStyles, parseNumber, TextField } from '../../ui/fields';
import styles from './imports.module.css';

const NEAR_ENDS = [
  { id: 'white', label: 'White', hint: 'High values are near' },
  { id: 'black', label: 'Black', hint: 'Low values are near' },
] as const;

const KINDS = [
  { id: 'disparity', label: 'Disparity', hint: 'As most networks and painted maps give it' },
  { id: 'distance', label: 'Distance', hint: 'As renderers and depth cameras give it' },
] as const;

function RangeFields({
  range,
  onChange,
}: {
  range: ValueRange;
  onChange: (range: ValueRange) => void;
}): ReactNode {
  return (['least', 'most'] as const).map((end) => (
    <TextField
      key={end}
      aria-label={end === 'least' ? 'Lowest value' : 'Highest value'}
      inputMode="decimal"
      value={String(roundedValue(range[end]))}
      onCommit={(text) => {
        const changed = { least: range.least, most: range.most, [end]: parseNumber(text) };
        if (changed.least < changed.most) onChange(changed);
      }}
    />
  ));
}

function describe({ name, mapCount, first, last, reading }: NonNullable<DepthPreview['read']>): string {
  const frames = first === last ? `frame ${first}` : `frames ${first} to ${last}`;
  const matched = reading.timing && mapCount > 1 ? ', matched by time' : '';
  const how = describeReading(reading).replace(/^./, (letter) => letter.toUpperCase());
  return `${name}: ${plural(mapCount, 'map')} for ${frames}${matched}. ${how}.`;
}

/** Shows how uploaded depth is read, with a switch for each part of that. */
export function DepthReadingFields(props: {
  preview: DepthPreview;
  choices: DepthChoices;
  isReading: boolean;
  onChoose: (choices: DepthChoices) => void;
}): ReactNode {
  const { preview, choices, isReading, onChoose } = props;
  const { channels, warnings, read } = preview;
  return (
    <>
      <div className={styles.reading}>
        {read && (
          <figure>
            <img src={`data:image/jpeg;base64,${read.picture}`} alt="The depth of this frame" />
            <figcaption>What is near should be bright here.</figcaption>
          </figure>
        )}
        <fieldset disabled={isReading}>
          <span>Channel</span>
          <select
            className={fieldStyles.select}
            aria-label="Channel"
            value={read?.reading.channel ?? ''}
            onChange={({ target }) => onChoose({ channel: target.value || undefined })}
          >
            <option value="">{read && !read.reading.channel ? 'Grey' : 'Find it'}</option>
            {channels.map((channel) => (
              <option key={channel} value={channel}>
                {channel}
              </option>
            ))}
          </select>
          {read && (
            <>
              <span>Near end</span>
              <Segmented
                label="Near end"
                choices={NEAR_ENDS}
                value={read.reading.near}
                onChange={(near) => onChoose({ ...choices, near, kind: undefined })}
              />
              <span>Values</span>
              <Segmented
                label="Values"
                choices={KINDS}
                value={read.reading.kind}
                onChange={(kind) => onChoose({ ...choices, near: read.reading.near, kind })}
              />
              <span>Range</span>
              <div className={styles.range}>
                <RangeFields
                  range={read.reading.ranges[0]}
                  onChange={(range) => onChoose({ ...choices, range })}
                />
                {choices.range && (
                  <Button onClick={() => onChoose({ ...choices, range: undefined })}>Reset</Button>
                )}
              </div>
            </>
          )}
        </fieldset>
      </div>
      {read && <p role="status">{describe(read)}</p>}
      {warnings.map((warning) => (
        <Alert key={warning}>{warning}</Alert>
      ))}
    </>
  );
}
