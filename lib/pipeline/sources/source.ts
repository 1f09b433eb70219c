import type { Scene } from '../../depth/scene';
import type { Footage } from '../../media/node/footage';

/** Footage with a scene for every frame: all that an export needs, wherever the depth came from. */
export interface Source {
  readonly footage: Footage;
  /** It is quickest when frames are asked for in order. `pts` is the frame's own. A scene is valid until the next is asked for. */
  sceneAt(frame: number, pts: number): Scene | Promise<Scene>;
  /** Files and folders being read, which must not be written over. */
  readonly inputs: readonly string[];
  /** The first frames of its shots, where they are known. */
  readonly cuts?: readonly number[];
  /** What it has had to say of the scenes since it was last asked. */
  takeNotices?(): string[];
  close?(): Promise<void>;
}
