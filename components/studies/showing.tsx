import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import type { Timings } from '@/lib/quality/study';
import styles from './viewing-room.module.css';

/** A label and a picture each, for A, B, A and B. */
const STEPS = 8;

/** Returns its width in pixels. */
async function preload(url: string): Promise<number> {
  const image = Object.assign(new Image(), { src: url });
  await image.decode();
  return image.naturalWidth;
}

/** One round's pictures. The clock starts once both have loaded. */
export function Showing({
  reference,
  test,
  timings: { labelSeconds, pictureSeconds },
  onDone,
  onFailure,
}: {
  reference: string;
  test: string;
  timings: Timings;
  onDone: () => void;
  onFailure: () => void;
}): ReactNode {
  const [width, setWidth] = useState<number>();
  const [step, setStep] = useState(0);
  const isTest = step % 4 >= 2;
  const isLabel = step % 2 === 0;
  const fail = useEffectEvent(onFailure);
  const advance = useEffectEvent(() => (step + 1 < STEPS ? setStep(step + 1) : onDone()));

  useEffect(() => {
    // One pixel of the picture to one of the screen, as resampling would hide what is being judged.
    Promise.all([reference, test].map(preload)).then(
      ([pixels]) => setWidth(pixels / devicePixelRatio),
      () => fail(),
    );
  }, [reference, test]);
  useEffect(() => {
    if (!width) return undefined;
    const timer = setTimeout(() => advance(), 1000 * (step % 2 === 0 ? labelSeconds : pictureSeconds));
    return () => clearTimeout(timer);
  }, [width, step, labelSeconds, pictureSeconds]);

  if (!width) return null;
  const name = isTest ? 'B' : 'A';
  return (
    <div className={styles.showing}>
      {isLabel ? (
        <h1>{name}</h1>
      ) : (
        <img src={isTest ? test : reference} alt={`Picture ${name}`} decoding="sync" style={{ width }} />
      )}
    </div>
  );
}
