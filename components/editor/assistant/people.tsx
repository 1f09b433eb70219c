import { ScanFace } from 'lucide-react';
import type { ReactNode } from 'react';
import { replaceDepth, withPoseOf } from '@/lib/editor/assisted-edits';
import { currentShot, selectedRegion } from '@/lib/editor/state';
import { Button, Tip } from '../../ui/button';
import { useEditorState, useWorkbench } from '../workbench';
import { useIsAssistantBusy } from './status';

/** The values that say where each model is. */
const POSED: Readonly<Record<string, readonly string[] | undefined>> = {
  face: ['x', 'y', 'size', 'turn', 'nod', 'tilt'],
  body: ['joints'],
};

/** Nothing unless the selection is a region with a face or a body. */
export function PlaceOnPerson(): ReactNode {
  const { editor, assistant } = useWorkbench();
  const region = useEditorState(selectedRegion);
  const isBusy = useIsAssistantBusy();
  const posed = region && POSED[region.depth.model];
  if (!region || !posed) return null;
  const place = (): void => {
    const { frame } = editor.state;
    const label = currentShot(editor.state).regions.indexOf(region) + 1;
    assistant.run(`Placing ${region.name}`, async ({ remote, onProgress }) => {
      const found = await remote.placeOnPerson(frame, label, region.depth.model, onProgress);
      if (!found)
        return editor.set({
          notice: `No ${region.depth.model} was found in ${region.name} on frame ${frame}.`,
        });
      replaceDepth(editor, 'Place on the person', { frame, regionId: region.id }, (old) =>
        withPoseOf(found, posed, old),
      );
    });
  };
  return (
    <Tip text="Finds the person in this region, and keys the model on them through the shot">
      <Button icon={ScanFace} disabled={isBusy} onClick={place}>
        Place on the person
      </Button>
    </Tip>
  );
}
