import type { FootageInfo, Project } from './document';
import type { MaskTexts } from './mask-library';

// What the server and its pages send each other.

export interface ProjectSummary {
  readonly id: string;
  readonly name: string;
  readonly footage: FootageInfo;
  readonly regionCount: number;
  readonly updatedAt: string;
}

export interface StoredProject {
  readonly id: string;
  readonly project: Project;
  readonly masks: MaskTexts;
  readonly revision: number;
  readonly savedBy: string;
}

export interface SaveRequest {
  readonly project: Project;
  /** Those that the saved project does not have yet. */
  readonly masks: MaskTexts;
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
}

export interface JobStatus {
  readonly id: string;
  readonly state: 'running' | 'done' | 'failed' | 'cancelled';
  readonly done: number;
  readonly total: number;
  readonly secondsLeft?: number;
  readonly notices: readonly string[];
  /** The id of what it made. */
  readonly result?: string;
  readonly error?: string;
}

export interface ExportList {
  readonly exports: readonly ExportSummary[];
  readonly running?: JobStatus;
}
