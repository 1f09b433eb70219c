// The entry of the two threads that run the mask model for the editor. Each holds its network open between tasks.
import type { Box } from '../image/geometry';
import type { Picture } from '../image/picture';
import type { Embedding, MaskNetwork } from '../learned/masks/network';
import { FrameSource } from '../media/frame-source';
import { openVideo } from '../media/node/video-footage';
import { openMaskNetwork } from '../pipeline/models/mask-files';
import { serveTasks } from '../pipeline/threads/messages';
import type { Crop, MaskGuess, Prompt } from '../segment/model/mask-model';
import { giveWay } from './thread-priority';

let open: { folder: string; network: MaskNetwork } | undefined;

async function networkIn(folder: string): Promise<MaskNetwork> {
  if (open?.folder !== folder) {
    await open?.network.release();
    open = undefined;
    open = { folder, network: await openMaskNetwork(folder) };
  }
  return open.network;
}

/** The video is not held open, so that its project can be deleted. A proxy's GOPs are short. */
async function pictureIn(video: string, frame: number): Promise<Picture> {
  const source = new FrameSource(await openVideo(video), 1, false);
  return source.pictureAt(frame).finally(() => source.close());
}

const tasks = {
  async embed({ folder, video, crop }: { folder: string; video: string; crop: Crop }): Promise<Embedding> {
    // The runtime's own threads take their priority from the one that starts them.
    giveWay();
    return (await networkIn(folder)).embed(await pictureIn(video, crop.frame), crop.box);
  },

  async decode(task: {
    folder: string;
    embedding: Embedding;
    crop: Box;
    prompt: Prompt;
    wantsChoices?: boolean;
  }): Promise<MaskGuess[]> {
    return (await networkIn(task.folder)).decode(task.embedding, task.crop, task.prompt, task.wantsChoices);
  },
};

export type MaskTasks = typeof tasks;
export default serveTasks(tasks);
