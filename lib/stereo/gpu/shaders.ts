import { DOUBT, FADE, INNER, LEAST_INNER_SHARE, OUTER, UPRIGHT_SHARE } from '../mattes';
import { INVENTED_TINT, TINT_SHARE } from '../overlays';
import { UNSEEN } from '../view';

// The draft of warp.ts, mattes.ts and fill/mirror.ts, turned round so that each pixel gathers its own colour.
// Between passes a texel holds a surface's colour and depth, then a matte's colour with its share, and its depth.

const float = (value: number): string => value.toExponential();

export const COVER_ALL = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0); }`;

const COMMON = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp usampler2D;
const float UNSEEN = ${float(UNSEEN)};
uniform ivec2 size;
uniform float tear;
uint packed(vec4 levels) {
  uvec4 bytes = uvec4(clamp(levels + 0.5, 0.0, 255.0));
  return bytes.r | bytes.g << 8 | bytes.b << 16 | bytes.a << 24;
}
vec4 unpacked(uint word) { return vec4(uvec4(word, word >> 8, word >> 16, word >> 24) & 255u); }
uvec4 texel(vec3 colour, float depth, vec4 matte, float matteDepth) {
  return uvec4(packed(vec4(colour, 0.0)), floatBitsToUint(depth), packed(matte), floatBitsToUint(matteDepth));
}
`;

export const LIFT = `${COMMON}
uniform sampler2D picture, depth;
uniform int scale;
out uvec4 result;
int y;
vec3 colourAt(int x) { return 255.0 * texelFetch(picture, ivec2(x, y), 0).rgb; }
float depthAt(int x) { return texelFetch(depth, ivec2(x, y), 0).r; }
int runFrom(int start, int way, int most) {
  int run = 1;
  for (int x = start + way; run < most && x >= 0 && x < size.x && abs(depthAt(x) - depthAt(x - way)) <= tear; x += way) run++;
  return run;
}
vec3 unmixed(vec3 colour, vec3 side, vec3 other, float share, float blame) {
  return clamp(side + blame * (colour - mix(other, side, share)), 0.0, 255.0);
}
float blameFor(float share) { return share / (share * share + (1.0 - share) * (1.0 - share)); }

// Whether the pixel is in the matte of the edge just left of column x.
bool lift(int pixel, int x) {
  if (x < 1 || x >= size.x || abs(depthAt(x) - depthAt(x - 1)) <= tear) return false;
  int outwards = depthAt(x) < depthAt(x - 1) ? 1 : -1;
  int edge = outwards > 0 ? x - 1 : x;
  int inner = (runFrom(edge, -outwards, ${2 * INNER} * scale + 1) - 1) >> 1;
  int outer = runFrom(edge + outwards, outwards, ${OUTER} * scale + 1) - 1;
  int solid = edge - inner * outwards;
  int steps = (pixel - solid) * outwards;
  if (steps < 0 || steps > inner + outer) return false;
  vec3 near = colourAt(solid), far = colourAt(edge + (outer + 1) * outwards), own = near, colour = near;
  float share = 1.0;
  for (int at = 1; at <= steps; at++) {
    colour = colourAt(solid + at * outwards);
    float expected = at <= inner ? 1.0 : ${float(UPRIGHT_SHARE)} * pow(${float(FADE)}, float(at - inner - 1) / float(scale));
    vec3 span = near - far;
    share = clamp((${float(DOUBT)} * expected + dot(span, colour - far)) / (${float(DOUBT)} + dot(span, span)), 0.0, share);
    if (at <= inner) share = max(share, ${float(LEAST_INNER_SHARE)});
    own = unmixed(colour, near, far, share, at <= inner ? 1.0 / share : blameFor(share));
    colour = at <= inner ? far : unmixed(colour, far, near, 1.0 - share, blameFor(1.0 - share));
    if (at <= inner) near = own;
  }
  result = texel(colour, depthAt(steps > 0 && steps <= inner ? edge + outwards : pixel), vec4(own, 255.0 * share), depthAt(solid));
  return true;
}

void main() {
  int x = int(gl_FragCoord.x);
  y = int(gl_FragCoord.y);
  for (int away = 0; away <= ${Math.max(INNER, OUTER)} * scale; away++) if (lift(x, x - away) || lift(x, x + 1 + away)) return;
  result = texel(colourAt(x), depthAt(x), vec4(0.0), UNSEEN);
}`;

export const WARP = `${COMMON}
uniform usampler2D lifted;
uniform float still, gain;
out uvec4 result;
void main() {
  ivec2 place = ivec2(gl_FragCoord.xy);
  float at = float(place.x), nearest = UNSEEN, matteDepth = UNSEEN;
  vec3 colour = vec3(0.0);
  vec4 matte = vec4(0.0);
  // Depth runs from 0 to 1, so only these columns can land here.
  int first = max(0, int(floor(at - max(-still * gain, (1.0 - still) * gain))) - 1);
  int last = min(size.x - 1, int(ceil(at - min(-still * gain, (1.0 - still) * gain))) + 1);
  uvec4 own = texelFetch(lifted, ivec2(min(first, size.x - 1), place.y), 0);
  for (int x = first; x <= last; x++) {
    uvec4 next = texelFetch(lifted, ivec2(min(x + 1, size.x - 1), place.y), 0);
    float depth = uintBitsToFloat(own.y), nextDepth = x + 1 < size.x ? uintBitsToFloat(next.y) : UNSEEN;
    float from = float(x) + (depth - still) * gain, to = float(x + 1) + (nextDepth - still) * gain;
    if (x + 1 < size.x && abs(nextDepth - depth) <= tear && at >= from && at < to && depth >= nearest) {
      colour = mix(unpacked(own.x), unpacked(next.x), (at - from) / (to - from)).rgb;
      nearest = depth;
    } else if ((at == from || ((x == 0 || x == size.x - 1) && at == floor(from + 0.5))) && depth > nearest) {
      colour = unpacked(own.x).rgb;
      nearest = depth;
    }
    float edgeDepth = uintBitsToFloat(own.w), weight = 1.0 - abs(float(x) + (edgeDepth - still) * gain - at);
    if (edgeDepth > UNSEEN && weight > 0.0 && edgeDepth >= matteDepth) {
      vec4 part = unpacked(own.z);
      matte = (edgeDepth == matteDepth ? matte : vec4(0.0)) + weight * part.a * vec4(part.rgb, 1.0);
      matteDepth = edgeDepth;
    }
    own = next;
  }
  result = texel(colour, nearest, vec4(matte.rgb / max(matte.a, 1e-6), matte.a), matteDepth);
}`;

/** `colour` is an expression of the place `p`, in terms of `left(p)` and `right(p)`. */
export const composing = (colour: string): string => `${COMMON}
uniform usampler2D leftView, rightView;
uniform ivec2 windows;
uniform int rows;
uniform bool showsFilled;
out vec4 result;
float depthIn(usampler2D view, int x, int y) {
  return x < 0 || x >= size.x ? UNSEEN : uintBitsToFloat(texelFetch(view, ivec2(x, y), 0).y);
}
int mirrored(usampler2D view, ivec2 p) {
  int before = p.x, after = p.x;
  while (before >= 0 && depthIn(view, before, p.y) == UNSEEN) before--;
  while (after < size.x && depthIn(view, after, p.y) == UNSEEN) after++;
  bool isFromLeft = after == size.x || (before >= 0 && depthIn(view, before, p.y) <= depthIn(view, after, p.y));
  int source = isFromLeft ? max(before, 0) : after, way = isFromLeft ? -1 : 1;
  float nearest = depthIn(view, source, p.y) + tear;
  for (int steps = abs(p.x - source); steps > 0; steps--) {
    float next = depthIn(view, source + way, p.y);
    if (next > UNSEEN && next <= nearest) source += way;
    else way = -way;
  }
  return source;
}
vec3 eye(usampler2D view, ivec2 place) {
  ivec2 p = min(place, size - 1);
  uvec4 own = texelFetch(view, p, 0);
  float depth = uintBitsToFloat(own.y);
  vec3 colour = unpacked(depth > UNSEEN ? own.x : texelFetch(view, ivec2(mirrored(view, p), p.y), 0).x).rgb;
  vec4 matte = unpacked(own.z);
  float share = uintBitsToFloat(own.w) > depth + 0.5 * tear ? matte.a / 255.0 : 0.0;
  colour = mix(colour, matte.rgb, share);
  bool isTinted = showsFilled && depth == UNSEEN && share <= 0.5;
  return mix(colour, unpacked(${INVENTED_TINT}u).rgb, isTinted ? ${float(TINT_SHARE / 256)} : 0.0) / 255.0;
}
vec3 left(ivec2 p) { return p.x < windows.x ? vec3(0.0) : eye(leftView, p); }
vec3 right(ivec2 p) { return windows.y > 0 && p.x >= size.x - windows.y ? vec3(0.0) : eye(rightView, p); }
vec3 squeezed(ivec2 p, ivec2 way) {
  ivec2 halved = (size + way) / (way + 1);
  bool isLeft = all(lessThan(p, halved));
  ivec2 first = (isLeft ? p : p - halved * way) * (way + 1);
  return (isLeft ? left(first) + left(first + way) : right(first) + right(first + way)) / 2.0;
}
vec3 light(vec3 code) { return mix(code / 12.92, pow((code + 0.055) / 1.055, vec3(2.4)), step(0.04045, code)); }
vec3 coded(vec3 value) { return mix(value * 12.92, 1.055 * pow(value, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, value)); }
vec3 dubois(vec3 a, vec3 b) {
  vec3 mixed = vec3(dot(vec3(0.437, 0.449, 0.164), a), dot(vec3(0.377, 0.761, 0.009), b), dot(vec3(-0.026, -0.093, 1.234), b));
  return coded(clamp(mixed, 0.0, 1.0));
}
void main() {
  ivec2 p = ivec2(gl_FragCoord.x, float(rows) - gl_FragCoord.y);
  result = vec4(${colour}, 1.0);
}`;
