import { Import } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { importedDepthAt, type ImportedDepth } from '@/lib/project/document';
import { Button } from '../../ui/button';
import { DepthImportDialog } from '../imports/depth-dialog';
import { useEditorState } from '../workbench';

function describe({ name, first, last }: ImportedDepth): string {
  return first === last ? name : `${name}, for frames ${first} to ${last}`;
}

/** Says which imported depth this frame has, and brings in another. */
export function DepthImport(): ReactNode {
  const imported = useEditorState((state) => importedDepthAt(state.project, state.frame));
  const [isOpen, setIsOpen] = useState(false);
  return (
    <>
      <p>{imported ? describe(imported) : 'This frame has no map yet, so it lies flat.'}</p>
      <Button icon={Import} onClick={() => setIsOpen(true)}>
        Import depth
      </Button>
      {isOpen && <DepthImportDialog onClose={() => setIsOpen(false)} />}
    </>
  );
}
