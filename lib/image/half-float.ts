function valueOf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

let values: Float32Array | undefined;

/** The value of an IEEE 754 binary16 number's bits. */
export function halfToFloat(bits: number): number {
  values ??= Float32Array.from({ length: 65536 }, (_, each) => valueOf(each));
  return values[bits];
}
