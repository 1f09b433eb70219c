import type { Picture } from '../../image/picture';
import { RecentMap } from '../../recent-map';
import type { Crop, MaskGuess, MaskModel, Prompt } from '../../segment/model/mask-model';
import type { Embedding, MaskNetwork } from './network';

/** An embedding is a megabyte. This many cover a shot of half a minute, for each of its regions in turn. */
const KEPT_EMBEDDINGS = 256;

/** A mask network on one footage, with the embeddings that it has made lately. */
export class FootageMaskModel implements MaskModel {
  /** How often the encoder has run. */
  embeddingCount = 0;
  private readonly kept = new RecentMap<string, Promise<Embedding>>(KEPT_EMBEDDINGS);

  constructor(
    private readonly network: { embed(crop: Crop): Promise<Embedding>; decode: MaskNetwork['decode'] },
  ) {}

  /** With the network in this thread. */
  static of(
    network: Pick<MaskNetwork, 'embed' | 'decode'>,
    pictureAt: (frame: number) => Picture | Promise<Picture>,
  ): FootageMaskModel {
    return new FootageMaskModel({
      embed: async ({ frame, box }) => network.embed(await pictureAt(frame), box),
      decode: (...args) => network.decode(...args),
    });
  }

  async featuresOf(crop: Crop): Promise<Int8Array> {
    return (await this.embeddingOf(crop)).features;
  }

  async prepare(crop: Crop): Promise<void> {
    await this.embeddingOf(crop);
  }

  async decode(crop: Crop, prompt: Prompt, wantsChoices?: boolean): Promise<MaskGuess[]> {
    return this.network.decode(await this.embeddingOf(crop), crop.box, prompt, wantsChoices);
  }

  private embeddingOf(crop: Crop): Promise<Embedding> {
    const { frame, box } = crop;
    const name = [frame, box.left, box.top, box.width, box.height].join();
    const embedding = this.kept.keep(name, this.kept.get(name) ?? this.embed(crop));
    embedding.catch(() => this.kept.delete(name));
    return embedding;
  }

  private embed(crop: Crop): Promise<Embedding> {
    this.embeddingCount++;
    return this.network.embed(crop);
  }
}
