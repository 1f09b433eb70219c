// The entry of the threads that share out an export, a draft of depth or a run of tracking.
import { draftShots } from '../drafts/draft-shots';
import { closeJob, makeRun } from '../export/segment-tasks';
import { trackSpanToFiles } from '../files/track-task';
import { serveTasks } from './messages';

const tasks = { makeRun, closeJob, draftShots, trackSpanToFiles };

export type PipelineTasks = typeof tasks;
export default serveTasks(tasks);
