import { MonitorPlay } from 'lucide-react';
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { layoutOf } from '@/lib/stereo/layouts';
import { Alert } from '../ui/feedback';
import { usePhase } from '../ui/use-phase';
import { Controls } from './controls';
import styles from './player.module.css';
import type { PlayerState, StreamPlayer } from '@/lib/player/stream-player';

export function Invitation({ error }: { error?: string }): ReactNode {
  return (
    <main className={styles.invitation}>
      <MonitorPlay size={36} strokeWidth={1.25} aria-hidden />
      <h2>Drop a cue stream here to watch it in 3D</h2>
      <p>It is decoded in this browser, and never uploaded.</p>
      {error && <Alert>{error}</Alert>}
    </main>
  );
}

function Picture({
  shown,
  onClick,
}: {
  shown: NonNullable<PlayerState['shown']>;
  onClick: () => void;
}): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const bitmap = shown.bitmaps[usePhase(shown.bitmaps.length)];
  const { width, height } = bitmap;
  useLayoutEffect(
    () => canvas.current?.getContext('2d', { alpha: false })?.drawImage(bitmap, 0, 0),
    [bitmap],
  );
  const exactSize = { width: width / devicePixelRatio, height: height / devicePixelRatio };
  return (
    <canvas
      ref={canvas}
      {...{ width, height, onClick }}
      style={layoutOf(shown.layout).isPixelExact ? exactSize : undefined}
      role="img"
      aria-label="Stereo picture"
      data-frame={shown.frame}
      data-draft={shown.isDraft}
      data-layout={shown.layout}
    />
  );
}

export function Screen({ player }: { player: StreamPlayer }): ReactNode {
  const { stream, shown, error } = useStore(player.store);
  const element = useRef<HTMLElement>(null);
  if (error && !stream) return <Invitation error={error} />;
  const toggleFullScreen = (): void =>
    void (document.fullscreenElement ? document.exitFullscreen() : element.current?.requestFullscreen());
  const trouble = error ?? shown?.warning;
  return (
    <main ref={element} className={styles.screen}>
      <div className={styles.picture}>
        {shown ? <Picture shown={shown} onClick={() => player.togglePlaying()} /> : <p>Opening…</p>}
        {trouble && <Alert>{trouble}</Alert>}
      </div>
      {stream && <Controls {...{ player, stream, toggleFullScreen }} />}
    </main>
  );
}
