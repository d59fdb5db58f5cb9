export type { Order, OrderRepository, PaymentGateway } from './order';
export { OrderService } from './order-service';
