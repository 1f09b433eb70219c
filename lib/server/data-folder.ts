import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { idSchema } from '../project/schema';
import { NotFoundError } from './errors';

/** Ids come from URLs, so each is checked before it becomes part of a path. */
function checked(id: string): string {
  if (!idSchema.safeParse(id).success) throw new NotFoundError(`"${id}" is not an id.`);
  return id;
}

/** Where everything that users store lives. */
export class DataFolder {
  readonly root: string;

  constructor(root = process.env.RELIEVO_DATA ?? envPaths('relievo', { suffix: '' }).data) {
    this.root = resolve(root);
  }

  get database(): string {
    return join(this.root, 'relievo.db');
  }

  get serverLock(): string {
    return join(this.root, 'server.lock');
  }

  get serverNote(): string {
    return join(this.root, 'server.json');
  }

  get pending(): string {
    return join(this.root, 'pending');
  }

  get drafting(): string {
    return join(this.root, 'drafting');
  }

  get uploads(): string {
    return join(this.root, 'uploads');
  }

  /** An upload is a project's folder in the making, moved into place once its import is whole. */
  upload(id: string): string {
    return join(this.uploads, checked(id));
  }

  project(id: string): string {
    return join(this.root, 'projects', checked(id));
  }

  sampleFile(projectId: string): string {
    return join(this.project(projectId), 'exports', 'sample.mp4');
  }

  /** The tracked masks of a snapshot. */
  trackedFile(projectId: string, name: string): string {
    return this.exportFile(projectId, name, '.tracked');
  }

  comparisons(projectId: string): string {
    return join(this.project(projectId), 'comparisons');
  }

  comparison(projectId: string, id: string): string {
    return join(this.comparisons(projectId), checked(id));
  }

  study(id: string): string {
    return join(this.root, 'studies', checked(id));
  }

  exportFile(projectId: string, id: string, extension: string): string {
    return join(this.project(projectId), 'exports', checked(id) + extension);
  }
}

/** Within a project's folder. */
export const ORIGINAL_FOLDER = 'original';
export const DEPTHS_FOLDER = 'depths';
export const PROXY_FILE = 'proxy.mp4';
export const POSTER_FILE = 'poster.jpg';
/** Within a depth's folder: what its import gave, for while the saved document does not name it. */
export const DEPTH_NOTE = 'depth.json';

/** Within a project's folder, `home`: where one of its depths is. */
export function depthHome(home: string, id: string): string {
  return join(home, DEPTHS_FOLDER, checked(id));
}

export function depthOriginalsIn(home: string): (id: string) => string {
  return (id) => join(depthHome(home, id), ORIGINAL_FOLDER);
}
