import { expect, Test } from 'annot-test';
import { totalOf } from '../src/total';

class TotalTest {
  @Test
  addsUpThePrices(): void {
    expect(totalOf(['tea', 'milk'])).toBe('3.70 EUR');
  }
}
