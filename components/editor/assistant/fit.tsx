import { Shapes } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { replaceDepth } from '@/lib/editor/assisted-edits';
import type { Fit } from '@/lib/authoring/fitting';
import { currentShot } from '@/lib/editor/state';
import { Button } from '../../ui/button';
import { Modal } from '../../ui/modal';
import { useWorkbench } from '../workbench';
import styles from './assistant.module.css';
import { useIsAssistantBusy } from './status';

interface Offer {
  readonly fits: readonly Fit[];
  readonly frame: number;
  readonly regionId?: string;
  /** Of parallax between the eyes, for the whole range of depth. */
  readonly pixels: number;
}

/** Offers the models that could stand in for the selection's map or paint. */
export function FitToDepth(): ReactNode {
  const { editor, assistant } = useWorkbench();
  const [offer, setOffer] = useState<Offer>();
  function fit(): void {
    const { frame, selection, project } = editor.state;
    const { regions, stereo } = currentShot(editor.state);
    const index = regions.findIndex(({ id }) => id === selection);
    assistant.run('Fitting models', async ({ remote }) => {
      const fits = await remote.fitsFor(frame, index + 1);
      if (fits.length === 0)
        editor.set({ notice: 'None of this layer shows in the shot, so there is nothing to fit.' });
      else
        setOffer({
          fits,
          frame,
          regionId: regions[index]?.id,
          pixels: (stereo.parallax * project.footage.width) / 100,
        });
    });
  }
  function choose({ depth }: Fit): void {
    if (offer) replaceDepth(editor, 'Fit to this depth', offer, () => depth);
    setOffer(undefined);
  }
  return (
    <>
      <Button icon={Shapes} disabled={useIsAssistantBusy()} onClick={fit}>
        Fit to this depth
      </Button>
      {offer && (
        <Modal title="Fit to this depth" width={520} onClose={() => setOffer(undefined)}>
          <p>
            A model costs a few bytes a frame, and has handles. It takes the place of the map and of any
            paint.
          </p>
          <table className={styles.fits}>
            <thead>
              <tr>
                <td />
                <th scope="col">Error in depth</th>
                <th scope="col">In parallax</th>
                <th scope="col">Saved on frame {offer.frame}</th>
              </tr>
            </thead>
            <tbody>
              {offer.fits.map((each) => (
                <tr key={each.label}>
                  <th scope="row">
                    <Button onClick={() => choose(each)}>Use {each.label.toLowerCase()}</Button>
                  </th>
                  <td>{each.error.toFixed(3)}</td>
                  <td>{(each.error * offer.pixels).toFixed(1)} px</td>
                  <td>{each.bytesSaved > 0 ? `${each.bytesSaved.toLocaleString('en')} bytes` : 'Nothing'}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </Modal>
      )}
    </>
  );
}
