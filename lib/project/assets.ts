import { CameraPath } from './camera-path';
import { base64ToBytes, MaskLibrary, type MaskTexts } from './mask-library';
import { Tracks, type TrackedText } from './tracks';

/** Assets as they travel in JSON, with bytes as base64. */
export interface AssetTexts {
  readonly masks: MaskTexts;
  readonly tracked: readonly TrackedText[];
  readonly camera: string;
}

/** What a project has beside its document. */
export class Assets {
  readonly masks: MaskLibrary;
  readonly tracks = new Tracks();
  readonly camera: CameraPath;

  constructor({ masks, tracked = [], camera = '' }: Partial<AssetTexts> = {}) {
    this.masks = new MaskLibrary(masks);
    this.tracks.addTexts(tracked);
    this.camera = new CameraPath(base64ToBytes(camera));
  }
}
