import { any, mock, verify, when } from 'annot-test';
import { OrderService, type OrderRepository, type PaymentGateway } from './src/orders';

const orders = mock<OrderRepository>('orders');
const payments = mock<PaymentGateway>('payments');
const service = new OrderService(orders, payments);

when(payments.charge(any())).thenResolve('paid').thenResolve('declined');

console.log('The mocked gateway accepts one payment and declines the next:');
console.log(await service.create('PROD-1', 2));
console.log(await service.create('PROD-2', 1));

console.log('\nA verification that does not hold says what happened instead:\n');
try {
  verify(orders).save({ sku: 'PROD-1', quantity: 2, totalCents: 2400, status: 'confirmed' });
} catch (failure) {
  console.log((failure as Error).message);
}
