// Apart from the methods themselves, so that the command line can list them without loading them.
const PUBLISHED = ['elastic', 'direction', 'regression', 'context', 'adaptive'];

export const maskMethodNames: readonly string[] = ['auto', 'fast', ...PUBLISHED];
export const cueMethodNames: readonly string[] = ['auto', 'fast', 'shape', 'points', ...PUBLISHED];
