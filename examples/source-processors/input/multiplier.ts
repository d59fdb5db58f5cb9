import { ExtractInterface, Hidden, ToString } from '../src/annotations';

export type Rounding = 'exact' | 'whole';

@ExtractInterface('Multiplying')
@ToString
export class Multiplier {
  static readonly ONE = new Multiplier(1);
  label = 'times';
  @Hidden calls = 0;

  constructor(private readonly factor: number) {}

  multiply(value: number, rounding: Rounding = 'exact'): number {
    this.count();
    return rounding === 'whole' ? Math.round(value * this.factor) : value * this.factor;
  }

  multiplyAll(...values: number[]): number[] {
    return values.map((value) => this.multiply(value));
  }

  private count(): void {
    this.calls++;
  }
}
