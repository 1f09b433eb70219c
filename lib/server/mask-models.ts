import { z } from 'zod';
import { InputError } from '../errors';
import { FootageMaskModel } from '../learned/masks/footage-model';
import { logitsOfText, logitsToText, type GuessText } from '../learned/masks/wire';
import { MAX_SIDE } from '../limits';
import type { ModelStore } from '../pipeline/models/model-store';
import { ThreadPool } from '../pipeline/threads/thread-pool';
import type { FootageInfo } from '../project/document';
import { RecentMap } from '../recent-map';
import type { Crop } from '../segment/model/mask-model';
import { NotFoundError } from './errors';
import type { MaskTasks } from './mask-thread';
import type { Projects } from './projects';
import { parseRequest } from './requests';

/** Each holds up to 256 MB of embeddings. */
const KEPT_PROJECTS = 2;
const MOST_CLICKS = 256;

const place = z
  .number()
  .min(-MAX_SIDE)
  .max(2 * MAX_SIDE);
const cropSchema = z.object({
  frame: z.int().nonnegative(),
  box: z.object({
    left: z.int().nonnegative(),
    top: z.int().nonnegative(),
    width: z.int().positive(),
    height: z.int().positive(),
  }),
});
const embeddingSchema = z.object({ crop: cropSchema, wantsFeatures: z.boolean().optional() });
const promptSchema = z.object({
  crop: cropSchema,
  clicks: z.array(z.object({ x: place, y: place, isObject: z.boolean() })).max(MOST_CLICKS),
  box: z.object({ left: place, top: place, width: place, height: place }).optional(),
  logits: z.base64().optional(),
  wantsChoices: z.boolean().optional(),
});

function checkCrop({ frame, box }: Crop, footage: FootageInfo): void {
  if (frame >= footage.frameCount) throw new NotFoundError(`This footage has no frame ${frame}.`);
  if (box.left + box.width > footage.width || box.top + box.height > footage.height)
    throw new InputError('The crop reaches beyond the picture.');
}

/** The installed mask model, at work on projects' proxies. The encoder has a thread of its own, so that no click waits behind it. */
export class MaskModels {
  private readonly encoder = new ThreadPool<MaskTasks>('mask-thread', 1, { keepsThreads: true });
  private readonly decoder = new ThreadPool<MaskTasks>('mask-thread', 1, { keepsThreads: true });
  private warmed?: Promise<unknown>;
  private readonly running = new Set<Promise<unknown>>();
  private readonly open = new RecentMap<
    string,
    { folder: string; footage: FootageInfo; model: FootageMaskModel }
  >(KEPT_PROJECTS);

  constructor(
    private readonly store: ModelStore,
    private readonly projects: Projects,
    private readonly proxyPath: (projectId: string) => string,
  ) {}

  /** Makes a crop's embedding, and gives its features if they are wanted. */
  async embed(projectId: string, body: unknown): Promise<Response | undefined> {
    const { crop, wantsFeatures } = parseRequest(embeddingSchema, body);
    const model = await this.modelFor(projectId, crop);
    const { buffer } = await model.featuresOf(crop);
    if (wantsFeatures)
      return new Response(buffer as ArrayBuffer, { headers: { 'Content-Type': 'application/octet-stream' } });
    // The decoder is loaded and warmed by its first run, which should not be the artist's first click.
    await (this.warmed ??= model.decode(crop, { clicks: [] }).catch(() => undefined));
    return undefined;
  }

  async decode(projectId: string, body: unknown): Promise<GuessText[]> {
    const { crop, clicks, box, logits, wantsChoices } = parseRequest(promptSchema, body);
    const prompt = { clicks, box, logits: logits === undefined ? undefined : logitsOfText(logits) };
    const guesses = await (await this.modelFor(projectId, crop)).decode(crop, prompt, wantsChoices);
    return guesses.map((guess) => ({ score: guess.score, logits: logitsToText(guess.logits) }));
  }

  /** Resolves once its proxy is no longer being read. */
  async forget(projectId: string): Promise<void> {
    this.open.delete(projectId);
    await Promise.allSettled(this.running);
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.running);
    await Promise.all([this.encoder.close(), this.decoder.close()]);
  }

  private noted<Result>(task: Promise<Result>): Promise<Result> {
    this.running.add(task);
    return task.finally(() => this.running.delete(task));
  }

  private async modelFor(projectId: string, crop: Crop): Promise<FootageMaskModel> {
    const installed = await this.store.firstInstalled('masks');
    if (!installed)
      throw new InputError('No mask model is installed. Get one from the options of the Click tool.');
    const folder = await this.store.folderOf(installed);
    const footage = this.open.get(projectId)?.footage ?? (await this.projects.document(projectId)).footage;
    checkCrop(crop, footage);
    const known = this.open.get(projectId);
    const video = this.proxyPath(projectId);
    const model =
      known?.folder === folder
        ? known.model
        : new FootageMaskModel({
            embed: (wanted) => this.noted(this.encoder.run('embed', { folder, video, crop: wanted })),
            decode: (embedding, box, prompt, wantsChoices) =>
              this.noted(this.decoder.run('decode', { folder, embedding, crop: box, prompt, wantsChoices })),
          });
    return this.open.keep(projectId, { folder, footage, model }).model;
  }
}
