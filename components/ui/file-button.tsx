import { useRef, type ComponentProps, type ReactNode } from 'react';
import { Button } from './button';

export interface FileButtonProps extends ComponentProps<typeof Button> {
  readonly picks: 'file' | 'files' | 'folder';
  readonly onFiles: (files: File[]) => void;
}

export function FileButton({ picks, onFiles, ...button }: FileButtonProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button {...button} onClick={() => input.current?.click()} />
      <input
        ref={input}
        type="file"
        hidden
        multiple={picks === 'files'}
        {...(picks === 'folder' && { webkitdirectory: '' })}
        onChange={({ target }) => {
          const files = [...(target.files ?? [])];
          // Or the same file could not be chosen twice running.
          target.value = '';
          if (files.length > 0) onFiles(files);
        }}
      />
    </>
  );
}
