import { InputError } from '../../errors';
import { describeSize, growBox, isInsideBox, wholeBox, type Size } from '../../image/geometry';
import { createMask, type Mask } from '../../image/mask';
import type { Picture } from '../../image/picture';
import { Corrector } from '../../segment/corrector';
import { Clicker, dotOf } from '../../segment/model/clicks';
import type { MaskModel, Prompt } from '../../segment/model/mask-model';
import { segmentRecipe } from '../../segment/recipe';

export function checkPrompt({ clicks, box }: Prompt, name: string, size: Size): void {
  const outside = clicks.find((click) => !isInsideBox(click, wholeBox(size)));
  if (outside) {
    throw new InputError(
      `There is no pixel ${Math.floor(outside.x)},${Math.floor(outside.y)}: ${name} is ${describeSize(size)}, counted from 0.`,
    );
  }
  if (box && (box.left >= size.width || box.top >= size.height))
    throw new InputError(`The box lies outside ${name}, which is ${describeSize(size)}.`);
}

/** The box, and then each click in its turn. They go on from `start`, if it is given. With no model they seed the graph cut. */
export async function clickedMask(
  picture: Picture,
  { clicks, box: given }: Prompt,
  { model, frame = 0, start }: { model?: MaskModel; frame?: number; start?: Mask },
): Promise<Mask> {
  const box = given && growBox(given, 0, picture);
  if (!model) {
    const dots = clicks.map((click) => dotOf(click, picture));
    if (!start) return segmentRecipe(picture, { box, strokes: dots });
    const corrector = new Corrector(picture);
    return dots.reduce((mask, _, index) => corrector.correct(mask, dots.slice(0, index + 1)), start);
  }
  const clicker = new Clicker(model, frame, picture);
  let mask = start ?? (box ? (await clicker.start({ clicks: [], box })).mask : createMask(picture));
  for (let count = 1; count <= clicks.length; count++)
    ({ mask } = await clicker.correct(mask, clicks.slice(0, count)));
  return mask;
}
