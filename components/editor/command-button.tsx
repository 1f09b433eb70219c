import type { ComponentProps, ReactNode } from 'react';
import { commandOf } from '@/lib/editor/commands';
import { describeChord } from '@/lib/editor/keys';
import { Button, IconButton, Tip, type IconButtonProps } from '../ui/button';
import { useEditor, useEditorState } from './workbench';

export function keysOf(commandId: string): string | undefined {
  const [chord] = commandOf(commandId).keys;
  return chord && describeChord(chord, navigator.userAgent.includes('Mac'));
}

export function CommandButton({
  command: id,
  ...rest
}: Omit<IconButtonProps, 'label' | 'command'> & { command: string }): ReactNode {
  const editor = useEditor();
  const command = commandOf(id);
  const isEnabled = useEditorState((state) => command.isEnabled?.(state) ?? true);
  return (
    <IconButton
      label={command.label}
      keys={keysOf(id)}
      disabled={!isEnabled}
      onClick={() => editor.run(command)}
      {...rest}
    />
  );
}

/** For a command that is spelt out in a word or two. */
export function CommandTextButton({
  command: id,
  hint,
  ...rest
}: Omit<ComponentProps<typeof Button>, 'command'> & { command: string; hint?: string }): ReactNode {
  const editor = useEditor();
  const command = commandOf(id);
  const isEnabled = useEditorState((state) => command.isEnabled?.(state) ?? true);
  return (
    <Tip text={hint ?? command.label} keys={keysOf(id)}>
      <Button disabled={!isEnabled} onClick={() => editor.run(command)} {...rest} />
    </Tip>
  );
}
