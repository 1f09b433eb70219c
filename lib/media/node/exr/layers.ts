// Which channels of an EXR file are its picture, its depth and its mattes, by the names that renderers give them.

interface Named {
  readonly channels: readonly string[];
}

export function layerOf(channel: string): string {
  return channel.slice(0, Math.max(0, channel.lastIndexOf('.')));
}

const suffixOf = (channel: string): string => channel.slice(channel.lastIndexOf('.') + 1).toLowerCase();

function channelIn({ channels }: Named, layer: string, suffix: RegExp): string | undefined {
  return channels.find((channel) => layerOf(channel) === layer && suffix.test(suffixOf(channel)));
}

export function alphaIn(exr: Named, layer: string): string | undefined {
  return channelIn(exr, layer, /^a(lpha)?$/);
}

/** Red, green and blue, if the layer has all three. */
export function coloursIn(exr: Named, layer: string): string[] | undefined {
  const colours = [/^r(ed)?$/, /^g(reen)?$/, /^b(lue)?$/].flatMap(
    (suffix) => channelIn(exr, layer, suffix) ?? [],
  );
  return colours.length === 3 ? colours : undefined;
}

/** Blender's composite comes before a view layer's own picture. */
const PICTURE_LAYERS = [/^$/, /^composite\./i, /(^|\.)(rgba?|combined|beauty|image|final ?image|c)$/i, /./];

/** The layer that is the picture itself. */
export function pictureLayerOf(exr: Named): string | undefined {
  const layers = [...new Set(exr.channels.map(layerOf))].filter((layer) => coloursIn(exr, layer));
  return PICTURE_LAYERS.flatMap((name) => layers.filter((layer) => name.test(layer))).at(0);
}

/** A channel by its name, or by its layer's, whatever the case. Of a layer, that is its only channel, its Z or its first colour. */
export function channelNamed(exr: Named, name: string): string | undefined {
  if (exr.channels.includes(name)) return name;
  const isNamed = (whole: string): boolean => `.${whole}`.toLowerCase().endsWith(`.${name.toLowerCase()}`);
  const ofLayer = exr.channels.filter((channel) => isNamed(layerOf(channel)));
  const channels = exr.channels.filter(isNamed);
  return (
    ofLayer.find((channel) => /^(z|r|red)$/.test(suffixOf(channel))) ??
    ofLayer.at(0) ??
    (channels.length === 1 ? channels[0] : undefined)
  );
}

/** Normals, positions and motion have a Z too, beside an X and a Y. */
function isOfVector(exr: Named, channel: string): boolean {
  return [/^x$/, /^y$/].every((suffix) => channelIn(exr, layerOf(channel), suffix));
}

/** From the surest name down. Blender's denoising depth is blurred, and its mist is no measurement. */
const DEPTH_NAMES = [
  /(^|\.)(z|z_?depth|depth)\.(z|v|y|x|r|red)$/i,
  /^z$|(^|\.)(z_?depth|depth)$/i,
  /disparity[^.]*(\.(z|v|y|x|r|red))?$/i,
  /depth[^.]*(\.(z|v|y|x|r|red))?$/i,
  /(^|\.)mist(\.(z|v|y|x|r|red))?$/i,
];

export function depthChannelOf(exr: Named): string | undefined {
  const named = DEPTH_NAMES.flatMap((name) => exr.channels.filter((channel) => name.test(channel)));
  return (
    named.at(0) ?? exr.channels.find((channel) => suffixOf(channel) === 'z' && !isOfVector(exr, channel))
  );
}
