/** Where the runtimes and weights that the build copied are: on the server for a page, or on disk for Node. */
export interface LearnedFiles {
  /** A URL or a path, ending in a slash. */
  readonly folder: string;
  read(name: string): Promise<ArrayBuffer>;
}
