'use client';

import { FolderOpen, MonitorPlay } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { RelievoPlayer } from '@/lib/player';
import { urls } from '../api';
import { FileButton } from '../ui/file-button';
import { TopBar } from '../ui/top-bar';
import { useFileDrop } from '../ui/use-file-drop';
import styles from './player.module.css';

/** The element that is published, so that the artist sees what the audience will. An address is one of this server's. */
function Screen({ film, name }: { film: File | string; name: string }): ReactNode {
  const place = useRef<HTMLElement>(null);
  useEffect(() => {
    const player = new RelievoPlayer();
    player.setAttribute('label', name);
    for (const flag of ['loop', 'served', 'autofocus']) player.toggleAttribute(flag, true);
    if (typeof film === 'string') player.setAttribute('src', film);
    else player.file = film;
    place.current?.append(player);
    return () => player.remove();
  }, [film, name]);
  return <main ref={place} className={styles.screen} />;
}

export function Player({ stored }: { stored?: { exportId: string; name: string } }): ReactNode {
  const [chosen, setChosen] = useState<File>();
  const choose = (files: readonly File[]): void => setChosen((old) => files[0] ?? old);
  useFileDrop(({ files }) => choose(files));
  const film = chosen ?? (stored && urls.exportFile(stored.exportId));
  const name = chosen?.name ?? stored?.name ?? '';
  return (
    <div className={styles.player}>
      <TopBar
        left={<h1 className={styles.title}>{name || 'Player'}</h1>}
        right={
          <FileButton icon={FolderOpen} picks="file" onFiles={choose}>
            Open a file
          </FileButton>
        }
      />
      {film ? (
        <Screen {...{ film, name }} />
      ) : (
        <main className={styles.invitation}>
          <MonitorPlay size={36} strokeWidth={1.25} aria-hidden />
          <h2>Drop a cue stream here to watch it in 3D</h2>
          <p>It is decoded in this browser, and never uploaded.</p>
        </main>
      )}
    </div>
  );
}
