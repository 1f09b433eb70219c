import { z } from 'zod';
import type { ExportOptions } from '../settings/export-options';
import { exportFields, exportFormats, type ExportField } from '../settings/export-schema';
import { isSizeCap } from '../settings/typed-values';

function checkOf({ allows }: ExportField): z.ZodType {
  if (allows === 'boolean') return z.boolean();
  if (allows === 'size') return z.string().refine(isSizeCap, 'Give a size such as 1920x1080');
  if (!('min' in allows)) return z.enum(allows);
  return (allows.isWhole ? z.int() : z.number()).min(allows.min).max(allows.max);
}

type RequestShape = { [Name in keyof ExportOptions]-?: z.ZodType<ExportOptions[Name]> };

const shape = Object.fromEntries(
  exportFields.map(([name, field]) => [
    name,
    field.initial === undefined ? checkOf(field).optional() : checkOf(field).default(field.initial),
  ]),
) as unknown as RequestShape;

/** What a route takes for an export. The format must be named, and `extension` chooses the kind of file. */
export const exportRequest = z.object({
  ...shape,
  format: z.enum(exportFormats),
  extension: z.string().optional(),
});
