import { Check } from './check';

/** Two of its four operations have a planted bug. */
export class Calculator {
  private readonly left = 12n;
  private readonly right = 4n;
  private history!: bigint[];

  @Check
  add(): bigint {
    const sum = this.left + this.right;
    this.history.push(sum); // Planted: the list is never made.
    return sum;
  }

  @Check
  subtract(): bigint {
    return this.left - this.right;
  }

  @Check
  multiply(): bigint {
    return this.left * this.right;
  }

  @Check
  divide(): bigint {
    return this.left / (this.right % 2n); // Planted: the divisor is zero for every even number.
  }

  /** Not annotated, so never run as a check. */
  describe(): string {
    return `${this.left} and ${this.right}`;
  }
}
