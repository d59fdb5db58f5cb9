export { Autowired, MockProvider, NestTest } from '../nest/annotations';
export type { NestTestOptions } from '../nest/options';
