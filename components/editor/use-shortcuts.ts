import { useEffect } from 'react';
import { commandFor } from '@/lib/editor/keys';
import { isKeyTaken } from '../ui/keyboard';
import { useEditor } from './workbench';

export function useShortcuts(): void {
  const editor = useEditor();
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const command = commandFor(event);
      // Space also pans, so the viewer sees to it.
      if (!command || event.key === ' ' || isKeyTaken(event)) return;
      event.preventDefault();
      editor.run(command);
    }
    window.addEventListener('keydown', onKeyDown);
    return () => window.removeEventListener('keydown', onKeyDown);
  }, [editor]);
}
