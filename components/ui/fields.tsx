import { useRef, useState, type ComponentProps, type CSSProperties, type ReactNode } from 'react';
import type { NumberParam } from '@/lib/depth/params';
import { clamp } from '@/lib/image/geometry';
import { Tip } from './button';
import styles from './fields.module.css';

/** Text that takes effect on Enter or on leaving the field. Esc puts the old text back. */
export function TextField({
  value,
  onCommit,
  className = styles.text,
  ...rest
}: Omit<ComponentProps<'input'>, 'value'> & { value: string; onCommit: (text: string) => void }): ReactNode {
  const [draft, setDraft] = useState<string>();
  const isAbandoned = useRef(false);
  return (
    <input
      {...rest}
      className={className}
      spellCheck={false}
      value={draft ?? value}
      onChange={({ target }) => setDraft(target.value)}
      onFocus={({ target }) => target.select()}
      onBlur={(event) => {
        if (draft !== undefined && !isAbandoned.current) onCommit(draft);
        isAbandoned.current = false;
        setDraft(undefined);
        rest.onBlur?.(event);
      }}
      onKeyDown={({ key, currentTarget }) => {
        isAbandoned.current = key === 'Escape';
        if (key === 'Enter' || key === 'Escape') currentTarget.blur();
      }}
    />
  );
}

/** Takes a decimal comma as well as a point, and passes over a unit after the number. */
export function parseNumber(text: string): number {
  return parseFloat(text.replace(',', '.').replace('−', '-'));
}

export function Slider({
  min,
  max,
  value,
  origin = min,
  ...rest
}: ComponentProps<'input'> & { min: number; max: number; value: number; origin?: number }): ReactNode {
  const percent = (at: number): string => `${(100 * (at - min)) / (max - min || 1)}%`;
  const filled = {
    '--from': percent(Math.min(origin, value)),
    '--to': percent(Math.max(origin, value)),
  } as CSSProperties;
  // A slider left focused by the mouse would keep the arrow keys from stepping through frames.
  return (
    <input
      type="range"
      className={styles.slider}
      style={filled}
      {...{ min, max, value }}
      onPointerUp={({ currentTarget }) => currentTarget.blur()}
      {...rest}
    />
  );
}

export interface NumberFieldProps {
  readonly param: NumberParam;
  readonly value: number;
  /** `gesture` is the same object throughout one drag. */
  readonly onChange: (value: number, gesture?: object) => void;
  readonly children?: ReactNode;
}

/** A number to drag or type. A double-click on its name resets it. */
export function NumberField({ param, value, onChange, children }: NumberFieldProps): ReactNode {
  const { label, hint, min, max, steps, unit, initial } = param;
  const gesture = useRef({});
  const beginGesture = (): void => void (gesture.current = {});
  return (
    <div className={styles.number} role="group" aria-label={`${label} setting`}>
      <Tip text={hint} side="left">
        <span onDoubleClick={() => onChange(initial)}>{label}</span>
      </Tip>
      <Slider
        {...{ min, max, value }}
        origin={clamp(0, min, max)}
        step={1 / steps}
        aria-label={label}
        onPointerDown={beginGesture}
        onFocus={beginGesture}
        onChange={({ target }) => onChange(target.valueAsNumber, gesture.current)}
      />
      <TextField
        aria-label={`${label} value`}
        inputMode="decimal"
        value={value.toFixed(Math.min(3, Math.ceil(Math.log10(steps)))) + unit}
        onCommit={(text) =>
          Number.isFinite(parseNumber(text)) && onChange(clamp(parseNumber(text), min, max))
        }
      />
      {children}
    </div>
  );
}

export function CheckField({
  label,
  hint,
  checked,
  onChange,
}: {
  label: string;
  hint: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}): ReactNode {
  return (
    <Tip text={hint}>
      <label className={styles.check}>
        <input type="checkbox" checked={checked} onChange={({ target }) => onChange(target.checked)} />
        {label}
      </label>
    </Tip>
  );
}

export const fieldStyles = styles;
