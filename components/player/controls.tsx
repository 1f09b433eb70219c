import { Fullscreen, Pause, Play, RotateCcw, Volume2, VolumeX } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { stereoParams } from '@/lib/depth/scene';
import { layouts } from '@/lib/stereo/layouts';
import type { OpenedStream } from '@/lib/workers/player.worker';
import { formatSeconds } from '../format';
import { IconButton } from '../ui/button';
import { fieldStyles, NumberField, Slider } from '../ui/fields';
import { isKeyTaken } from '../ui/keyboard';
import styles from './player.module.css';
import type { StreamPlayer } from '@/lib/player/stream-player';

const FRAME_STEPS: Readonly<Record<string, number | undefined>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  Home: -Infinity,
  End: Infinity,
};

function usePlayerKeys(player: StreamPlayer): void {
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const step = FRAME_STEPS[event.key];
      if (isKeyTaken(event) || event.altKey || (!step && event.key !== ' ')) return;
      event.preventDefault();
      if (step) player.seek(player.store.getState().frame + step * (event.shiftKey ? 10 : 1));
      else player.togglePlaying();
    }
    window.addEventListener('keydown', onKeyDown);
    return () => window.removeEventListener('keydown', onKeyDown);
  }, [player]);
}

export function Controls({
  player,
  stream,
  toggleFullScreen,
}: {
  player: StreamPlayer;
  stream: OpenedStream;
  toggleFullScreen: () => void;
}): ReactNode {
  usePlayerKeys(player);
  const { frame, isPlaying, isMuted, layout, overrides, shown } = useStore(player.store);
  const { times, hasSound } = stream;
  const stereo = { ...shown?.stereo, ...overrides };
  return (
    <div className={styles.controls}>
      <Slider
        aria-label="Position"
        min={0}
        max={times.length - 2}
        value={frame}
        onChange={({ target }) => player.seek(target.valueAsNumber)}
      />
      <div>
        <IconButton
          icon={isPlaying ? Pause : Play}
          label={isPlaying ? 'Pause' : 'Play'}
          keys="Space"
          tipSide="top"
          isLarge
          disabled={times.length <= 2}
          onClick={() => player.togglePlaying()}
        />
        <IconButton
          icon={isMuted || !hasSound ? VolumeX : Volume2}
          label={isMuted ? 'Unmute' : 'Mute'}
          tipSide="top"
          disabled={!hasSound}
          onClick={() => player.change({ isMuted: !isMuted })}
        />
        <span className={styles.time}>
          {formatSeconds(times[frame] - times[0], 1)} / {formatSeconds(times[times.length - 1] - times[0], 1)}
        </span>
        {(['parallax', 'convergence'] as const).map((name) => (
          <NumberField
            key={name}
            param={stereoParams[name]}
            value={stereo[name] ?? 0}
            onChange={(value) => player.change({ overrides: { ...overrides, [name]: value } })}
          />
        ))}
        <IconButton
          icon={RotateCcw}
          label="Back to the artist's settings"
          tipSide="top"
          disabled={Object.keys(overrides).length === 0}
          onClick={() => player.change({ overrides: {} })}
        />
        <select
          className={fieldStyles.select}
          aria-label="Layout"
          value={layout}
          onChange={({ target }) => player.change({ layout: target.value })}
        >
          {layouts
            .filter(({ isForViewing }) => isForViewing)
            .map(({ id, label }) => (
              <option key={id} value={id}>
                {label}
              </option>
            ))}
        </select>
        <IconButton icon={Fullscreen} label="Full screen" tipSide="top" onClick={toggleFullScreen} />
      </div>
    </div>
  );
}
