import { blueOf, colourOf, lumaOf, redOf } from '../colours';

/** A weighted mean of colours. */
export class Blend {
  private weight = 0;
  private blue = 0;
  private luma = 0;
  private red = 0;

  add(colour: number, weight: number): void {
    this.blue += weight * blueOf(colour);
    this.luma += weight * lumaOf(colour);
    this.red += weight * redOf(colour);
    this.weight += weight;
  }

  /** It then starts again. */
  take(): number {
    const { blue, luma, red, weight } = this;
    this.blue = this.luma = this.red = this.weight = 0;
    return colourOf(blue / weight, luma / weight, red / weight);
  }
}
