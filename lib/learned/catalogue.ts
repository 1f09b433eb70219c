/** A file of a published model, pinned by its checksum. */
export interface PinnedFile {
  /** Within the repository. */
  readonly path: string;
  readonly bytes: number;
  readonly sha256: string;
}

export interface PublishedModel {
  readonly name: string;
  readonly label: string;
  readonly licence: string;
  /** On Hugging Face, or a mirror of it. */
  readonly repository: string;
  readonly revision: string;
  /** The graph comes first. */
  readonly files: readonly PinnedFile[];
  /** The id of the `DepthPreset` that says how to run it. */
  readonly preset: string;
}

/** Only models that anyone may use for anything. The larger sizes of Depth Anything V2 are not for commercial use. */
export const publishedModels: readonly PublishedModel[] = [
  {
    name: 'depth-anything-v2-small',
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
];
