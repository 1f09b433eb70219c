import type { ValueReading } from '../depth/reading';
import type { Comparison } from '../quality/comparison';
import type { AssetTexts } from './assets';
import type { FootageInfo, FrameRange, ImportedDepth, Project } from './document';
import type { MaskTexts } from './mask-library';
import type { TrackedRun, TrackedText } from './tracks';

// What the server and its pages send each other.

export interface ProjectSummary {
  readonly id: string;
  readonly name: string;
  readonly footage: FootageInfo;
  readonly regionCount: number;
  readonly updatedAt: string;
}

export interface StoredProject extends AssetTexts {
  readonly id: string;
  readonly project: Project;
  readonly revision: number;
  readonly savedBy: string;
}

/** Its `tracked` is empty. Those masks are asked for when they are needed. */
export interface LightProject extends StoredProject {
  readonly trackedRuns: readonly TrackedRun[];
}

export interface SaveRequest {
  readonly project: Project;
  /** Those that the saved project does not have yet. */
  readonly masks: MaskTexts;
  readonly tracked: readonly TrackedText[];
  /** The revision that these edits were made on. */
  readonly baseRevision: number;
  /** Names the editor. One that never heard back from its last save may still save over it. */
  readonly savedBy: string;
}

export type SaveReply =
  | { readonly outcome: 'saved'; readonly revision: number }
  | { readonly outcome: 'conflict'; readonly revision: number }
  | { readonly outcome: 'masksMissing'; readonly ids: readonly string[] };

export interface ExportSummary {
  readonly id: string;
  readonly format: string;
  readonly fileName: string;
  readonly bytes: number;
  readonly cueBytes: number;
  readonly createdAt: string;
  /** Those that it was made with, unless it is older than the keeping of them. */
  readonly options?: Readonly<Record<string, number | string | boolean | undefined>>;
}

/** Where a file's bytes went. `picture`, `sound`, `cues` and `container` add up to `total`. `outlines` and `depth` are parts of `cues`. */
export type ByteShares = Record<
  'total' | 'picture' | 'sound' | 'cues' | 'outlines' | 'depth' | 'container',
  number
>;

/** A short stretch of a project, encoded as a whole export would be. */
export interface Sample {
  readonly from: number;
  readonly frames: number;
  readonly bytes: ByteShares;
}

export interface JobStatus<Result = string> {
  readonly id: string;
  readonly state: 'running' | 'done' | 'failed' | 'cancelled';
  readonly done: number;
  readonly total: number;
  /** What is counted, if not frames. */
  readonly unit?: string;
  readonly secondsLeft?: number;
  /** Other work has to finish first. */
  readonly isWaiting?: boolean;
  /** Set by a page that cannot reach the server to ask. */
  readonly isUnreachable?: boolean;
  readonly notices: readonly string[];
  /** What it made: as a rule, an id. */
  readonly result?: Result;
  readonly error?: string;
}

/** Masks from another tool: for each object in them, its stored mask on each frame that has a file. */
export interface ImportedMasks {
  readonly objects: readonly (readonly { readonly frame: number; readonly mask: string }[])[];
}

/** How uploaded depth would be read. */
export interface DepthPreview {
  /** Those that can be chosen. */
  readonly channels: readonly string[];
  readonly warnings: readonly string[];
  /** Absent until a channel is chosen, if none was found. */
  readonly read?: FrameRange & {
    readonly name: string;
    readonly mapCount: number;
    /** Its range is that of the artist's shot. */
    readonly reading: ValueReading;
    /** The depth of the artist's frame, white near, as a JPEG in base64. */
    readonly picture: string;
  };
}

/** A model as the store reports it. */
export interface ModelStatus {
  readonly name: string;
  readonly purpose: 'depth' | 'masks';
  readonly label: string;
  readonly licence: string;
  /** The page that it is downloaded from. */
  readonly source: string;
  readonly bytes: number;
  readonly isInstalled: boolean;
  /** What an interrupted download has fetched so far. */
  readonly downloadedBytes: number;
}

export interface ServedModel extends ModelStatus {
  readonly files: readonly string[];
  readonly preset: string;
  /** Its installation. */
  readonly running?: JobStatus<unknown>;
}

export interface StartedDraft {
  readonly depth: ImportedDepth;
  readonly notices: readonly string[];
}

/** A depth that is not all drafted yet, in frames. */
export interface DraftStatus {
  readonly id: string;
  readonly done: number;
  readonly total: number;
  readonly running?: JobStatus<unknown>;
  readonly error?: string;
}

export interface SubtitleTrack {
  /** From 1. */
  readonly number: number;
  /** Its title and its language, as far as it has them. */
  readonly name: string;
}

export interface ExportList {
  readonly exports: readonly ExportSummary[];
  /** The footage's, as far as they can be drawn. */
  readonly subtitles?: readonly SubtitleTrack[];
  /** One that failed, and can go on once the cause is mended. */
  readonly stopped?: { readonly id: string; readonly error: string };
  readonly running?: JobStatus<unknown>;
}

export interface StoredComparison extends Comparison {
  readonly id: string;
  readonly createdAt: string;
}

export interface ComparisonList {
  readonly project: Pick<Project, 'name' | 'footage'>;
  readonly comparisons: readonly StoredComparison[];
  readonly running?: JobStatus<unknown>;
}
