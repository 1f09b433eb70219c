import type { FieldHandling } from '@/lib/image/combing';
import type { Half } from '@/lib/image/halves';
import { IW3_MANIFEST, MOST_MANIFEST_BYTES, parseIw3Manifest } from '@/lib/media/iw3';
import type { JobStatus } from '@/lib/project/api';
import { DEFAULT_FRAMES_PER_SECOND } from '@/lib/settings/export-options';
import { api } from '../api';
import type { Dropped } from '../ui/use-file-drop';
import type { Upload } from '../ui/use-job';

/** How the artist wants footage to be read. */
export interface ImportChoices {
  readonly framesPerSecond: number;
  readonly fields: FieldHandling | 'auto';
  readonly depthHalf?: Half | 'auto';
}

export const USUAL_CHOICES: ImportChoices = { framesPerSecond: DEFAULT_FRAMES_PER_SECOND, fields: 'auto' };

/** A chosen folder lists all below it too, but frames come from its top level alone. */
export function chosenFolder(all: readonly File[]): Dropped {
  const [folderName] = all[0].webkitRelativePath.split('/');
  const filesAt = (folder: string): File[] =>
    all.filter(({ name, webkitRelativePath }) => webkitRelativePath === `${folder}/${name}`);
  return {
    files: filesAt(folderName),
    folderName,
    filesUnder: (path) => Promise.resolve(filesAt(`${folderName}/${path}`)),
  };
}

export function nameOf({ files, folderName }: Dropped): string {
  return folderName ?? (files.length === 1 ? files[0].name : `${files.length} files`);
}

/** Of iw3's export, the frames and the sound become the footage, and the maps its depth. */
export async function startImport(
  { files, folderName: name, filesUnder }: Dropped,
  choices: ImportChoices,
  upload: Upload,
): Promise<JobStatus> {
  const manifest = files.find((file) => file.name === IW3_MANIFEST);
  if (!manifest || !filesUnder) return api.startImport({ ...choices, name, upload: await upload(files) });
  const iw3 = await parseIw3Manifest(
    new Uint8Array(await manifest.slice(0, MOST_MANIFEST_BYTES + 1).arrayBuffer()),
  );
  const [frames, maps] = await Promise.all([iw3.frames, iw3.depth].map(filesUnder));
  if (frames.length === 0 || maps.length === 0)
    throw new Error(
      `${name} has no frames in ${iw3.frames}, or no maps in ${iw3.depth}. Export both from iw3, or add the video and then import its depth.`,
    );
  return api.startImport({
    name,
    framesPerSecond: iw3.framesPerSecond ?? choices.framesPerSecond,
    upload: await upload([...frames, ...files.filter((file) => file.name === iw3.sound)]),
    depth: await upload([...maps, manifest]),
  });
}
