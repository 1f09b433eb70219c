import { decodeMask } from '../codec/stored-mask';
import { relief } from '../depth/models/relief';
import { DamagedError, NewerVersionError } from '../errors';
import { describeSize, isSameSize, type Size } from '../image/geometry';
import { PROJECT_VERSION, type Project } from './document';
import { base64ToBytes } from './mask-library';
import { projectSchema } from './schema';

/** Version 2 added the depth curve and the relief model, and version 3 the readings of depth and footage and all that spans shots. */
function versionFor({ shots, depths, footage, transitions, stereo }: Project): Project['version'] {
  if (footage.reading ?? depths?.some(({ reading }) => reading)) return 3;
  if (stereo || transitions?.length || shots.some(({ follow, status }) => follow ?? status)) return 3;
  const isNewer = shots.some(
    ({ curve, regions }) => curve ?? regions.some(({ depth }) => depth.model === relief.id),
  );
  return isNewer ? 2 : 1;
}

/** The one door for a project from outside. Upgrades from older versions belong here, before validation. */
export function openProject(json: unknown): Project {
  const version = (json as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > PROJECT_VERSION) {
    throw new NewerVersionError('This project', `project version ${version}`);
  }
  const parsed = projectSchema.safeParse(json);
  if (parsed.success) return { ...parsed.data, version: versionFor(parsed.data) };
  const [{ path, message }] = parsed.error.issues;
  throw new DamagedError(`The project is not valid at ${path.join('.') || 'its top level'}: ${message}.`);
}

/** A stored mask from outside, once it is known to decode at the footage's size. */
export function checkedMask(name: string, text: string, size: Size): Uint8Array<ArrayBuffer> {
  const bytes = base64ToBytes(text);
  try {
    const mask = decodeMask(bytes);
    if (!isSameSize(mask, size))
      throw new DamagedError(`it is ${describeSize(mask)}, but the footage is ${describeSize(size)}`);
  } catch (error) {
    throw error instanceof DamagedError
      ? new DamagedError(`Mask ${name} is damaged: ${error.message}.`)
      : error;
  }
  return bytes;
}
