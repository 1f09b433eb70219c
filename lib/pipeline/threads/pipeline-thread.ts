// The entry of the threads that share out one export or one run of tracking.
import { closeJob, makeRun } from '../export/segment-tasks';
import { trackSpanToFiles } from '../files/track-task';
import { serveTasks } from './messages';

const tasks = { makeRun, closeJob, trackSpanToFiles };

export type PipelineTasks = typeof tasks;
export default serveTasks(tasks);
