import type { Scene } from '../../depth/scene';
import type { Frame } from '../../image/frame';
import type { Footage, Timed } from '../../media/node/footage';
import type { Transition } from '../../segment/transitions/transition';

/** Footage with a scene for every frame: all that an export needs, wherever the depth came from. */
export interface Source {
  readonly footage: Footage;
  /** It is handed the footage's own frame, so as not to decode it again, and is quickest in order. A scene is valid until the next is asked for. */
  sceneAt(frame: number, shown: Timed<Frame>): Scene | Promise<Scene>;
  /** Files and folders being read, which must not be written over. */
  readonly inputs: readonly string[];
  /** The first frames of its shots, where they are known. */
  readonly cuts?: readonly number[];
  readonly transitions?: readonly Transition[];
  /** What it has had to say of the scenes since it was last asked. */
  takeNotices?(): string[];
  close?(): Promise<void>;
}
