import type { Order, OrderRepository, PaymentGateway } from './order';
import { unitPrice } from './prices';

export class OrderService {
  constructor(
    private readonly repository: OrderRepository,
    private readonly gateway: PaymentGateway,
  ) {}

  async create(sku: string, quantity: number): Promise<Order> {
    if (!Number.isInteger(quantity) || quantity < 1) {
      throw new RangeError(`The quantity must be a whole number of 1 or more, not ${quantity}.`);
    }
    const totalCents = unitPrice(sku) * quantity;
    const isPaid = (await this.gateway.charge(totalCents)) === 'paid';
    const order: Order = { sku, quantity, totalCents, status: isPaid ? 'confirmed' : 'declined' };
    try {
      await this.repository.save(order);
    } catch (error) {
      // Nobody should pay for an order of which there is no record.
      if (isPaid) await this.gateway.refund(totalCents);
      throw error;
    }
    return order;
  }
}
