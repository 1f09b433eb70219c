import { clamp } from '../../image/geometry';
import { OPAQUE } from '../../image/picture';

/** A weighted mean of colours, as words. */
export class Blend {
  weight = 0;
  private red = 0;
  private green = 0;
  private blue = 0;

  add(colour: number, weight: number): void {
    this.red += weight * (colour & 255);
    this.green += weight * ((colour >> 8) & 255);
    this.blue += weight * ((colour >> 16) & 255);
    this.weight += weight;
  }

  /** The mean, brighter by `lift`. It then starts again. */
  take(lift = 0): number {
    const { red, green, blue, weight } = this;
    this.red = this.green = this.blue = this.weight = 0;
    return (
      OPAQUE |
      clamp(red / weight + lift + 0.5, 0, 255) |
      (clamp(green / weight + lift + 0.5, 0, 255) << 8) |
      (clamp(blue / weight + lift + 0.5, 0, 255) << 16)
    );
  }
}
