import { useEffect, useEffectEvent, useState } from 'react';

export interface Dropped {
  readonly files: readonly File[];
  /** If a folder was dropped. */
  readonly folderName?: string;
  /** The files of a folder within that, by its path from there. */
  readonly filesUnder?: (path: string) => Promise<readonly File[]>;
}

async function filesIn(folder: FileSystemDirectoryEntry): Promise<File[]> {
  const reader = folder.createReader();
  const files: File[] = [];
  // The browser hands entries over in batches, and an empty one ends them.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (entries.length === 0) return files;
    for (const entry of entries) {
      if (entry.isFile)
        files.push(
          await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
        );
    }
  }
}

async function readDrop({ items, files }: DataTransfer): Promise<Dropped> {
  const entry = items.length === 1 ? items[0].webkitGetAsEntry() : null;
  if (!entry?.isDirectory) return { files: [...files] };
  const folder = entry as FileSystemDirectoryEntry;
  const filesUnder = (path: string): Promise<File[]> =>
    new Promise((resolve) =>
      folder.getDirectory(
        path,
        {},
        (found) => resolve(filesIn(found as FileSystemDirectoryEntry)),
        () => resolve([]),
      ),
    );
  return { files: await filesIn(folder), folderName: entry.name, filesUnder };
}

/** Makes the whole window a drop target. Returns whether files are being dragged over it. */
export function useFileDrop(onDrop: (dropped: Dropped) => void): boolean {
  const [isOver, setIsOver] = useState(false);
  const deliver = useEffectEvent(onDrop);
  useEffect(() => {
    const controller = new AbortController();
    const listen = (
      type: 'dragover' | 'dragleave' | 'drop',
      handle: (transfer: DataTransfer) => void,
    ): void =>
      window.addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          handle(event.dataTransfer);
        },
        controller,
      );
    listen('dragover', () => setIsOver(true));
    listen('dragleave', () => setIsOver(false));
    listen('drop', (transfer) => {
      setIsOver(false);
      void readDrop(transfer).then((dropped) => deliver(dropped));
    });
    return () => controller.abort();
  }, []);
  return isOver;
}
