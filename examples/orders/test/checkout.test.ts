import { InjectMocks, Mock, MockModule, Test } from 'annot-test';
import { any, expect, inOrder, never, verify, verifyNoMoreInteractions, when } from 'annot-test';
import { OrderService, type OrderRepository, type PaymentGateway } from '../src/orders';

class CheckoutTest {
  @Mock orders!: OrderRepository;
  @Mock payments!: PaymentGateway;
  @InjectMocks service!: OrderService;

  @Test
  async chargesBeforeItSaves() {
    await this.service.create('PROD-2', 3);

    const sequence = inOrder(this.payments, this.orders);
    sequence.verify(this.payments).charge(1197);
    sequence.verify(this.orders).save(any());
  }

  @Test
  async letsADeclinedCustomerTryAgain() {
    when(this.payments.charge(1250)).thenResolve('declined').thenResolve('paid');

    expect(await this.service.create('PROD-1', 1)).toMatchObject({ status: 'declined' });
    expect(await this.service.create('PROD-1', 1)).toMatchObject({ status: 'confirmed' });
    verify(this.payments, never()).refund(any());
  }

  @Test
  async refundsAnOrderThatCannotBeSaved() {
    when(this.payments.charge(any(Number))).thenResolve('paid');
    when(this.orders.save(any())).thenReject(new Error('disk full'));

    await expect(this.service.create('PROD-1', 2)).rejects.toThrow('disk full');
    verify(this.payments).refund(2500);
  }

  @Test
  async leavesAnUnknownProductAlone() {
    await expect(this.service.create('PROD-9', 1)).rejects.toThrow('no product PROD-9');
    verifyNoMoreInteractions(this.payments, this.orders);
  }
}

class PricingTest {
  @MockModule('../src/orders/prices') prices!: typeof import('../src/orders/prices');
  @Mock orders!: OrderRepository;
  @Mock payments!: PaymentGateway;
  @InjectMocks service!: OrderService;

  @Test
  async multipliesTheUnitPrice() {
    when(this.prices.unitPrice('SAMPLE')).thenReturn(7);

    await this.service.create('SAMPLE', 6);
    verify(this.payments).charge(42);
  }
}
