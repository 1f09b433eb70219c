'use client';

import { FolderOpen } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { urls } from '../api';
import { FileButton } from '../ui/file-button';
import { TopBar } from '../ui/top-bar';
import { useFileDrop } from '../ui/use-file-drop';
import styles from './player.module.css';
import { Invitation, Screen } from './screen';
import { StreamPlayer } from '@/lib/player/stream-player';

export function Player({ stored }: { stored?: { exportId: string; name: string } }): ReactNode {
  const sound = useRef<HTMLAudioElement>(null);
  const [chosen, setChosen] = useState<File>();
  const [player, setPlayer] = useState<StreamPlayer>();
  const choose = (files: readonly File[]): void => setChosen((old) => files[0] ?? old);
  useFileDrop(({ files }) => choose(files));

  const file = chosen ?? (stored && urls.exportFile(stored.exportId));
  const name = chosen?.name ?? stored?.name ?? '';
  useEffect(() => {
    if (!file || !sound.current) return undefined;
    const opened = new StreamPlayer(file, name, sound.current);
    setPlayer(opened);
    return () => opened.close();
  }, [file, name]);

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
      {player ? <Screen player={player} /> : <Invitation />}
      <audio ref={sound} preload="auto" />
    </div>
  );
}
