import type { SaveRequest } from '../project/api';
import { openProject } from '../project/open';

export type KeyValueStore = Pick<Storage, 'getItem' | 'setItem' | 'removeItem' | 'key' | 'length'>;

/** Edits that the server does not have yet, kept in the browser under the id of the editor that made them. */
export class Journal {
  private readonly prefix: string;

  constructor(
    private readonly storage: KeyValueStore,
    projectId: string,
  ) {
    this.prefix = `relievo:unsaved:${projectId}:`;
  }

  /** False if the browser has no room. */
  write(request: SaveRequest): boolean {
    try {
      this.storage.setItem(this.prefix + request.savedBy, JSON.stringify(request));
      return true;
    } catch {
      return false;
    }
  }

  /** One editor's entry. Any others stay, and come up the next time the project is opened. */
  read(): SaveRequest | undefined {
    for (let index = 0; index < this.storage.length; index++) {
      const key = this.storage.key(index);
      if (!key?.startsWith(this.prefix)) continue;
      try {
        const request = JSON.parse(this.storage.getItem(key) ?? '') as SaveRequest;
        return { ...request, project: openProject(request.project) };
      } catch {
        // An entry that will not open must not lock the artist out of the saved project.
      }
    }
    return undefined;
  }

  clear(savedBy: string): void {
    this.storage.removeItem(this.prefix + savedBy);
  }
}
