import type { LucideIcon } from 'lucide-react';
import { Tooltip } from 'radix-ui';
import type { ComponentProps, ReactNode } from 'react';
import styles from './button.module.css';

export const buttonStyles = styles;

export function Tip({
  text,
  keys,
  side = 'bottom',
  children,
}: {
  text: string;
  keys?: string;
  side?: 'top' | 'right' | 'bottom' | 'left';
  children: ReactNode;
}): ReactNode {
  return (
    <Tooltip.Provider delayDuration={450} disableHoverableContent>
      <Tooltip.Root>
        <Tooltip.Trigger asChild>{children}</Tooltip.Trigger>
        <Tooltip.Portal>
          <Tooltip.Content className={styles.tip} side={side} sideOffset={6} collisionPadding={8}>
            {text} {keys && <kbd>{keys}</kbd>}
          </Tooltip.Content>
        </Tooltip.Portal>
      </Tooltip.Root>
    </Tooltip.Provider>
  );
}

export function Button({
  isPrimary,
  icon: Icon,
  children,
  ...rest
}: ComponentProps<'button'> & { isPrimary?: boolean; icon?: LucideIcon }): ReactNode {
  return (
    <button type="button" className={isPrimary ? styles.primary : styles.button} {...rest}>
      {Icon && <Icon size={14} aria-hidden />}
      {children}
    </button>
  );
}

export interface IconButtonProps extends ComponentProps<'button'> {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly keys?: string;
  readonly tipSide?: ComponentProps<typeof Tip>['side'];
  readonly isLarge?: boolean;
}

export function IconButton({
  icon: Icon,
  label,
  keys,
  tipSide,
  isLarge,
  ...rest
}: IconButtonProps): ReactNode {
  return (
    <Tip text={label} keys={keys} side={tipSide}>
      <button type="button" className={isLarge ? styles.largeIcon : styles.icon} aria-label={label} {...rest}>
        <Icon size={isLarge ? 18 : 15} aria-hidden />
      </button>
    </Tip>
  );
}

export interface Choice<Id> {
  readonly id: Id;
  readonly label: string;
  readonly hint?: string;
  readonly keys?: string;
}

/** A row of buttons of which one is on. */
export function Segmented<Id extends string>({
  label,
  choices,
  value,
  onChange,
}: {
  label: string;
  choices: readonly Choice<Id>[];
  value: Id;
  onChange: (id: Id) => void;
}): ReactNode {
  return (
    <div className={styles.segmented} role="group" aria-label={label}>
      {choices.map((choice) => (
        <Tip key={choice.id} text={choice.hint ?? choice.label} keys={choice.keys}>
          <button type="button" aria-pressed={choice.id === value} onClick={() => onChange(choice.id)}>
            {choice.label}
          </button>
        </Tip>
      ))}
    </div>
  );
}
