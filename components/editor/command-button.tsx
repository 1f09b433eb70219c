import type { ComponentProps, ReactNode } from 'react';
import { commandOf } from '@/lib/editor/commands';
import { describeChord } from '@/lib/editor/keys';
import { Button, IconButton, Tip, type IconButtonProps } from '../ui/button';
import { useEditor, useEditorState } from './workbench';

export function keysOf(commandId: string): string | undefined {
  const [chord] = commandOf(commandId).keys;
  return chord && describeChord(chord, navigator.userAgent.includes('Mac'));
}

/** What a button or a menu's item needs of a command. */
export function useCommand(id: string): {
  label: string;
  keys?: string;
  isEnabled: boolean;
  run: () => void;
} {
  const editor = useEditor();
  const command = commandOf(id);
  const isEnabled = useEditorState((state) => command.isEnabled?.(state) ?? true);
  return { label: command.label, keys: keysOf(id), isEnabled, run: () => editor.run(command) };
}

export function CommandButton({
  command: id,
  ...rest
}: Omit<IconButtonProps, 'label' | 'command'> & { command: string }): ReactNode {
  const { label, keys, isEnabled, run } = useCommand(id);
  return <IconButton label={label} keys={keys} disabled={!isEnabled} onClick={run} {...rest} />;
}

/** For a command that is spelt out in a word or two. */
export function CommandTextButton({
  command: id,
  hint,
  ...rest
}: Omit<ComponentProps<typeof Button>, 'command'> & { command: string; hint?: string }): ReactNode {
  const { label, keys, isEnabled, run } = useCommand(id);
  return (
    <Tip text={hint ?? label} keys={keys}>
      <Button disabled={!isEnabled} onClick={run} {...rest} />
    </Tip>
  );
}
