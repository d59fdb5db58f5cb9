import { hostname } from 'node:os';

export const greet = (name: string): string => `Hello, ${name} at ${hostname()}.`;
