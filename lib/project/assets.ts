import { CameraPath } from './camera-path';
import { maskIdsOf, type Project } from './document';
import { base64ToBytes, bytesToBase64, MaskLibrary, type MaskTexts } from './mask-library';
import { trackedText, Tracks, type TrackedText, type TrackStore } from './tracks';

/** Assets as they travel in JSON, with bytes as base64. */
export interface AssetTexts {
  readonly masks: MaskTexts;
  readonly tracked: readonly TrackedText[];
  readonly camera: string;
}

/** What a project has beside its document. */
export class Assets {
  readonly masks: MaskLibrary;
  readonly tracks: Tracks;
  readonly camera: CameraPath;

  constructor({ masks, tracked = [], camera = '' }: Partial<AssetTexts> = {}, store?: TrackStore) {
    this.masks = new MaskLibrary(masks);
    this.tracks = new Tracks(store);
    this.tracks.addTexts(tracked);
    this.camera = new CameraPath(base64ToBytes(camera));
  }

  /** All that a project has a use for, but for what is in a store. */
  textsFor(project: Project): AssetTexts {
    return {
      masks: this.masks.texts(maskIdsOf(project)),
      tracked: this.tracks.unsavedFor(project).map(trackedText),
      camera: bytesToBase64(this.camera.bytes),
    };
  }
}
