import { logitsOfText, logitsToText, type GuessText } from '../../learned/masks/wire';
import type { MaskModel } from '../../segment/model/mask-model';

async function post(url: string, body: unknown): Promise<Response> {
  const response = await fetch(url, { method: 'POST', body: JSON.stringify(body) }).catch(() => {
    throw new Error('The server, which runs the mask model, cannot be reached.');
  });
  if (response.ok) return response;
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new Error(error ?? `The server answered ${response.status}.`);
}

/** The mask model that the server runs on a project's footage. It is five times as fast there as in a page. */
export function servedMaskModel(projectUrl: string): MaskModel {
  return {
    async featuresOf(crop) {
      const response = await post(`${projectUrl}/embeddings`, { crop, wantsFeatures: true });
      return new Int8Array(await response.arrayBuffer());
    },
    prepare: async (crop) => void (await post(`${projectUrl}/embeddings`, { crop })),
    async decode(crop, { clicks, box, logits }, wantsChoices) {
      const request = { crop, clicks, box, logits: logits && logitsToText(logits), wantsChoices };
      const guesses = (await (await post(`${projectUrl}/prompts`, request)).json()) as GuessText[];
      return guesses.map((guess) => ({ score: guess.score, logits: logitsOfText(guess.logits) }));
    },
  };
}
