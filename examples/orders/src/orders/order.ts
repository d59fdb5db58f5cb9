export interface Order {
  readonly sku: string;
  readonly quantity: number;
  readonly totalCents: number;
  readonly status: 'confirmed' | 'declined';
}

export interface OrderRepository {
  save(order: Order): Promise<void>;
}

export interface PaymentGateway {
  charge(cents: number): Promise<'paid' | 'declined'>;
  refund(cents: number): Promise<void>;
}
