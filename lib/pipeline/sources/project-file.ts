import { createWriteStream } from 'node:fs';
import { mkdtemp, readdir, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { z } from 'zod';
import { levelsIn } from '../../depth/fitted-map';
import { mapIndexAt } from '../../depth/reading';
import { DamagedError, InputError, messageOf, NewerVersionError } from '../../errors';
import { using } from '../../image/frame';
import { describeSize, isSameSize } from '../../image/geometry';
import { parseJson } from '../../json';
import { MAX_JSON_BYTES } from '../../limits';
import { isPlainFileName, storableName } from '../../media/node/file-names';
import { makeFolder, remove } from '../../media/node/file-system';
import { isStrayFile, roomIn, statInput } from '../../media/node/folders';
import type { Footage } from '../../media/node/footage';
import { openProjectFootage } from '../../media/node/open-footage';
import { encodeDepthPicture } from '../../media/node/picture-files';
import { frameFileName } from '../../media/node/whole-output';
import { readZip } from '../../media/node/zip';
import { Assets, type AssetTexts } from '../../project/assets';
import { maskIdsOf, type ImportedDepth, type Project } from '../../project/document';
import { checkedMask, openProject } from '../../project/open';
import { maskTextsSchema, trackedTextsSchema } from '../../project/schema';
import { isDraft, progressOf, readPlan } from '../drafts/plan';
import { DEPTH_ORIGINALS, openDepthOriginals, readStoredMap } from './depth-store';
import type { ProjectRecipe } from './project-source';

// A .relievo file is a ZIP of project.json, footage/ and depths/. docs/formats.md has the details.
export const PROJECT_EXTENSION = '.relievo';
const FILE_VERSION = 1;
const MANIFEST = 'project.json';
const FOOTAGE = 'footage/';
const DEPTH_ENTRY = /^depths\/([\w-]{1,64})\/(.*)$/s;
/** Footage is compressed already, and even raw frames are nowhere near this. */
const MAX_EXPANSION = 200;

const manifestSchema = z.object({
  project: z.unknown(),
  masks: maskTextsSchema,
  tracked: trackedTextsSchema,
  camera: z.base64(),
});

export function isProjectFile(name: string): boolean {
  return name.toLowerCase().endsWith(PROJECT_EXTENSION);
}

/** A draft has no originals, so its maps go in as 16-bit pictures, each made when its turn comes. */
async function addDraft(zip: ZipFile, { id, name, first, last }: ImportedDepth, home: string): Promise<void> {
  if ((await progressOf(home, await readPlan(home))).unfinished.length > 0)
    throw new InputError(`The depth by ${name} is not all drafted yet. Let the draft finish.`);
  for (let index = 0; index <= last - first; index++) {
    zip.addReadStreamLazy(`depths/${id}/${frameFileName(index)}`, { compress: false }, (give) => {
      readStoredMap(home, index, name)
        .then((map) => encodeDepthPicture(using(map, levelsIn), 16))
        .then(
          (bytes) => give(null, Readable.from([bytes])),
          (error: unknown) => zip.emit('error', error),
        );
    });
  }
}

/** `original` is the footage's file, or its folder of frames. */
export async function packProjectFile(
  { project, masks, tracked, camera }: AssetTexts & { project: Project },
  original: string,
  depthFolder: (id: string) => string,
): Promise<Readable> {
  const zip = new ZipFile();
  const content = zip.outputStream as Readable;
  zip.on('error', (error: Error) => content.destroy(error));
  zip.addBuffer(
    Buffer.from(JSON.stringify({ version: FILE_VERSION, project, masks, tracked, camera })),
    MANIFEST,
  );
  const files = (await stat(original)).isDirectory()
    ? (await readdir(original)).map((name) => join(original, name))
    : [original];
  for (const file of files) zip.addFile(file, FOOTAGE + basename(file), { compress: false });
  for (const depth of project.depths ?? []) {
    const { id } = depth;
    const home = dirname(depthFolder(id));
    if (isDraft(home)) {
      await addDraft(zip, depth, home);
      continue;
    }
    for (const name of await readdir(depthFolder(id)))
      zip.addFile(join(depthFolder(id), name), `depths/${id}/${name}`, { compress: false });
  }
  zip.end();
  return content;
}

async function storeEntry(content: Readable, folder: string, name: string): Promise<void> {
  try {
    await pipeline(content, createWriteStream(join(folder, storableName(name)), { flags: 'wx' }));
  } catch (error) {
    // Windows and macOS take names that differ only in case for one.
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    throw new DamagedError(`it holds two files that this system would both call ${name}`);
  }
}

async function extract(path: string, folder: string, depthFolder: (id: string) => string): Promise<unknown> {
  let manifest: unknown;
  let room = MAX_EXPANSION * (await stat(path)).size + MAX_JSON_BYTES;
  const free = await roomIn(folder);
  let unpacked = 0;
  await readZip(path, async ({ fileName, uncompressedSize }, open) => {
    const name = fileName.slice(FOOTAGE.length);
    room -= uncompressedSize;
    if (room < 0 || (fileName === MANIFEST && uncompressedSize > MAX_JSON_BYTES))
      throw new DamagedError(`${fileName} would unpack to ${uncompressedSize} bytes`);
    if ((unpacked += uncompressedSize) > free) throw Object.assign(new Error('no room'), { code: 'ENOSPC' });
    if (fileName === MANIFEST) manifest = parseJson(await buffer(await open()), MANIFEST);
    else if (fileName.startsWith(FOOTAGE) && isPlainFileName(name) && !isStrayFile(name))
      await storeEntry(await open(), folder, name);
    const [, depthId, depthName = ''] = DEPTH_ENTRY.exec(fileName) ?? [];
    if (!isPlainFileName(depthName) || isStrayFile(depthName)) return;
    await makeFolder(depthFolder(depthId));
    await storeEntry(await open(), depthFolder(depthId), depthName);
  });
  if (!manifest) throw new DamagedError(`it has no ${MANIFEST}`);
  return manifest;
}

/** Checks all of a project file, and puts its footage in `folder`, which must be empty. `path` is where that can be opened. */
export async function unpackProjectFile(
  file: string,
  folder: string,
  depthFolder: (id: string) => string,
): Promise<{ project: Project; assets: Assets; footage: Footage; path: string }> {
  const name = basename(file);
  const refuse = (cause: string): DamagedError =>
    new DamagedError(
      `${name} is not a whole Relievo project: ${cause.replace(/\.$/, '')}. Save it again from the editor.`,
    );
  const manifest = await extract(file, folder, depthFolder).catch((error: unknown) => {
    throw (error as NodeJS.ErrnoException).code === 'ENOSPC' ? error : refuse(messageOf(error));
  });
  const { version } = manifest as { version?: unknown };
  if (typeof version === 'number' && version > FILE_VERSION)
    throw new NewerVersionError(name, `file version ${version}`);
  const parsed = manifestSchema.safeParse(manifest);
  if (!parsed.success) throw refuse(`${MANIFEST} is not valid at ${parsed.error.issues[0].path.join('.')}`);

  const project = openProject(parsed.data.project);
  const { masks, tracked } = parsed.data;
  for (const id of maskIdsOf(project)) checkedMask(id, masks[id] ?? '', project.footage);
  for (const { span, frame, mask } of tracked) checkedMask(`${frame} of ${span}`, mask, project.footage);

  const files = await readdir(folder);
  if (files.length === 0) throw refuse('it has no footage');
  const path = files.length === 1 ? join(folder, files[0]) : folder;
  const footage = await openProjectFootage(path, project.footage);
  if (!isSameSize(footage.size, project.footage) || footage.frameCount < project.footage.frameCount) {
    throw new InputError(
      `The footage in ${name} is ${footage.frameCount} frames of ${describeSize(footage.size)}, but its outlines are for ${project.footage.frameCount} of ${describeSize(project.footage)}.`,
    );
  }
  for (const { id, name: depthName, first, last, reading } of project.depths ?? []) {
    const { frameCount } = await openDepthOriginals(depthFolder(id), depthName, reading?.channel).catch(
      (error: unknown) => {
        throw refuse(messageOf(error).replace(/\. .*/, ''));
      },
    );
    if (frameCount <= mapIndexAt(reading?.timing, last - first))
      throw refuse(`the depth ${depthName} has too few frames`);
  }
  return { project, assets: new Assets(parsed.data), footage, path };
}

/** Unpacks it to a temporary folder, which `close` removes. */
export async function unpackToRecipe(
  file: string,
): Promise<{ recipe: ProjectRecipe; close: () => Promise<void> }> {
  await statInput(file);
  const folder = await mkdtemp(join(tmpdir(), 'relievo-'));
  const close = (): Promise<void> => remove(folder);
  try {
    const depthsFolder = join(folder, 'depths');
    await makeFolder(join(folder, FOOTAGE));
    const { project, assets, path } = await unpackProjectFile(file, join(folder, FOOTAGE), (id) =>
      join(depthsFolder, id, DEPTH_ORIGINALS),
    );
    return { recipe: { kind: 'project', project, ...assets.textsFor(project), path, depthsFolder }, close };
  } catch (error) {
    await close();
    throw error;
  }
}
