import { Pause, Play } from 'lucide-react';
import { useEffect, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { controlPointsOf } from '@/lib/codec/contours/points/segments';
import { traceDots, traceOutlinePath } from '../../outline-paths';
import { AS_MADE, StreamPlayer } from '@/lib/player/stream-player';
import { IconButton, Segmented } from '../../ui/button';
import { Alert } from '../../ui/feedback';
import styles from './export.module.css';

const FLAT = { layout: 'left', adjustment: { ...AS_MADE, depth: 0 } };
const VIEWS = [
  { id: 'picture', label: 'Picture', shows: FLAT },
  { id: 'outlines', label: 'Outlines', shows: FLAT },
  { id: 'depth', label: 'Depth', shows: { layout: 'depth', adjustment: AS_MADE } },
  { id: 'anaglyph', label: 'Anaglyph', shows: { layout: 'anaglyph', adjustment: AS_MADE } },
];

function Screen({
  player,
  view,
  onView,
}: {
  player: StreamPlayer;
  view: string;
  onView: (id: string) => void;
}): ReactNode {
  const { stream, shown, isPlaying, error } = useStore(player.store);
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(
    () => player.change({ ...VIEWS.find(({ id }) => id === view)?.shows, isMuted: true }),
    [player, view],
  );
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context || !shown) return;
    const { width, height, clientWidth } = context.canvas;
    context.drawImage(shown.bitmaps[0], 0, 0, width, height);
    if (view !== 'outlines') return;
    const pixelSize = width / clientWidth;
    traceOutlinePath(context, shown.outlines);
    Object.assign(context, { lineWidth: pixelSize, strokeStyle: '#f5a33c', fillStyle: '#fff' }).stroke();
    traceDots(context, shown.outlines.flatMap(controlPointsOf), 1.75 * pixelSize);
    context.fill();
  }, [shown, view]);
  const trouble = error ?? shown?.warning;
  return (
    <>
      <canvas
        ref={canvas}
        {...stream?.size}
        role="img"
        aria-label="Encoded sample"
        data-frame={shown?.frame}
        data-layout={shown?.layout}
      />
      <div className={styles.row}>
        <IconButton
          icon={isPlaying ? Pause : Play}
          label={isPlaying ? 'Pause the sample' : 'Play the sample'}
          onClick={() => player.togglePlaying()}
        />
        <Segmented label="Sample view" choices={VIEWS} value={view} onChange={onView} />
      </div>
      {trouble && <Alert>{trouble}</Alert>}
    </>
  );
}

/** A sample, decoded by the player's own code. */
export function SampleScreen({ url }: { url: string }): ReactNode {
  const sound = useRef<HTMLAudioElement>(null);
  const [player, setPlayer] = useState<StreamPlayer>();
  const [view, setView] = useState('outlines');
  useEffect(() => {
    if (!sound.current) return undefined;
    const opened = new StreamPlayer(url, 'The sample', sound.current, { loops: true, isServed: true });
    setPlayer(opened);
    return () => opened.close();
  }, [url]);
  return (
    <div className={styles.screen}>
      {player && <Screen {...{ player, view }} onView={setView} />}
      <audio ref={sound} />
    </div>
  );
}
