import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { InputError } from '../../errors';
import { parseJson } from '../../json';
import { publishedModels, PURPOSES, type PublishedModel } from '../../learned/catalogue';
import { depthPresets } from '../../learned/depth/settings';
import { statInput } from '../../media/node/folders';

/** These become parts of paths and addresses. */
const WORD = String.raw`\w[\w.-]{0,99}`;
const word = z.string().regex(new RegExp(`^${WORD}$`));
const words = z.string().regex(new RegExp(`^${WORD}(/${WORD})*$`));

const listSchema = z.array(
  z.object({
    name: word,
    purpose: z.enum(PURPOSES).default('depth'),
    label: z.string().min(1).max(100),
    licence: z.string().min(1).max(100),
    repository: words,
    revision: word,
    files: z
      .array(
        z.object({
          path: words,
          bytes: z.int().positive(),
          sha256: z
            .string()
            .toLowerCase()
            .regex(/^[0-9a-f]{64}$/),
        }),
      )
      .min(1),
    preset: z.enum(depthPresets.map(({ id }) => id)).default(depthPresets[0].id),
  }),
);

/** Those that a studio has pinned in the file `$RELIEVO_MODEL_LIST`, and then Relievo's own. The first of each purpose is its default. */
export async function knownModels(): Promise<PublishedModel[]> {
  const path = process.env.RELIEVO_MODEL_LIST;
  if (!path) return [...publishedModels];
  if (!(await statInput(path)).isFile())
    throw new InputError(`RELIEVO_MODEL_LIST names ${path}, which is not a file.`);
  const parsed = listSchema.safeParse(parseJson(await readFile(path), path));
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new InputError(
      `${path} is not a list of models, at ${issue.path.join('.') || 'its top level'}: ${issue.message}.`,
    );
  }
  const isReplaced = ({ name }: PublishedModel): boolean => parsed.data.some((own) => own.name === name);
  return [...parsed.data, ...publishedModels.filter((model) => !isReplaced(model))];
}
