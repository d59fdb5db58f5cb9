import { expect, Test } from 'annot-test';
import { formatPrice } from '../src/format';

class FormatTest {
  @Test
  showsTwoDecimals(): void {
    expect(formatPrice(250, 'USD')).toBe('2.50 USD');
  }
}
