/** A file of a published model, pinned by its checksum. */
export interface PinnedFile {
  /** Within the repository. */
  readonly path: string;
  readonly bytes: number;
  readonly sha256: string;
}

export const PURPOSES = ['depth', 'masks'] as const;
export type Purpose = (typeof PURPOSES)[number];

export interface PublishedModel {
  readonly name: string;
  readonly purpose: Purpose;
  readonly label: string;
  readonly licence: string;
  /** On Hugging Face, or a mirror of it. */
  readonly repository: string;
  readonly revision: string;
  /** A depth model's graph comes first. */
  readonly files: readonly PinnedFile[];
  /** The id of the `DepthPreset` that says how to run it, if it is a depth model. */
  readonly preset: string;
}

/** Only models that anyone may use for anything. The larger sizes of Depth Anything V2 are not for commercial use. */
export const publishedModels: readonly PublishedModel[] = [
  {
    name: 'depth-anything-v2-small',
    purpose: 'depth',
    label: 'Depth Anything V2 Small',
    licence: 'Apache-2.0',
    repository: 'onnx-community/depth-anything-v2-small',
    revision: '4472b7362082ad9968fee890ca0f1e5aca36b93d',
    files: [
      {
        path: 'onnx/model.onnx',
        bytes: 99060839,
        sha256: 'afb6a5c28f3b6bf1618c6e43f02073ef9dfdc70e937502d51603e57b0a1df10c',
      },
    ],
    preset: 'depth-anything-v2',
  },
  {
    name: 'mobile-sam',
    purpose: 'masks',
    label: 'MobileSAM',
    licence: 'Apache-2.0 and MIT',
    repository: 'Acly/MobileSAM',
    revision: '0d3b403339b4674a82493d5e97964dd78089ddc8',
    files: [
      {
        path: 'mobile_sam_image_encoder.onnx',
        bytes: 28157093,
        sha256: '580f5fb648ea1062c0aabc26217aed56921985f03f0cbbd852bba81d760cc749',
      },
      {
        path: 'sam_mask_decoder_multi.onnx',
        bytes: 16496559,
        sha256: '8976b90a87ba50a6a72217a5ff994f7d25ce16f2229fcc1ed259e1294c622ffe',
      },
    ],
    preset: '',
  },
];
