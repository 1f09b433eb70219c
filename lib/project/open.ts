import { DamagedError, NewerVersionError } from '../errors';
import { PROJECT_VERSION, type Project } from './document';
import { projectSchema } from './schema';

/** The one door for a project from outside. Upgrades from older versions belong here, before validation. */
export function openProject(json: unknown): Project {
  const version = (json as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > PROJECT_VERSION) {
    throw new NewerVersionError('This project', `project version ${version}`);
  }
  const parsed = projectSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new DamagedError(`The project is not valid at ${path.join('.') || 'its top level'}: ${message}.`);
}
