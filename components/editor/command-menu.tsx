import { Ellipsis } from 'lucide-react';
import { ContextMenu, DropdownMenu } from 'radix-ui';
import { Fragment, type ReactNode } from 'react';
import { buttonStyles } from '../ui/button';
import styles from '../ui/menu.module.css';
import { useCommand } from './command-button';

/** Ids of commands, in groups that a line parts. */
type Groups = readonly (readonly string[])[];
type Menu = typeof ContextMenu | typeof DropdownMenu;

export const SELECTION_MENU: Groups = [
  ['copy', 'cut', 'duplicate'],
  ['paste', 'paste.model', 'paste.keys'],
  ['keyframe.toggle', 'region.forward', 'region.backward', 'region.delete'],
];

function Item({ menu: { Item: MenuItem }, id }: { menu: Menu; id: string }): ReactNode {
  const { label, keys, isEnabled, run } = useCommand(id);
  return (
    <MenuItem className={styles.item} disabled={!isEnabled} onSelect={run}>
      {label}
      <span aria-hidden>{keys}</span>
    </MenuItem>
  );
}

function Items({ menu, groups }: { menu: Menu; groups: Groups }): ReactNode {
  return groups.map((group, index) => (
    <Fragment key={group[0]}>
      {index > 0 && <menu.Separator className={styles.separator} />}
      {group.map((id) => (
        <Item key={id} {...{ menu, id }} />
      ))}
    </Fragment>
  ));
}

/** Gives its one child a context menu. */
export function WithMenu({ groups, children }: { groups: Groups; children: ReactNode }): ReactNode {
  return (
    <ContextMenu.Root modal={false}>
      <ContextMenu.Trigger asChild>{children}</ContextMenu.Trigger>
      <ContextMenu.Portal>
        <ContextMenu.Content className={styles.menu}>
          <Items menu={ContextMenu} groups={groups} />
        </ContextMenu.Content>
      </ContextMenu.Portal>
    </ContextMenu.Root>
  );
}

export function MenuButton({ label, groups }: { label: string; groups: Groups }): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className={buttonStyles.icon} aria-label={label} title={label}>
        <Ellipsis size={15} aria-hidden />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        {/* Focus left on the button would take Space from the viewer. */}
        <DropdownMenu.Content
          className={styles.menu}
          align="end"
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          <Items menu={DropdownMenu} groups={groups} />
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
