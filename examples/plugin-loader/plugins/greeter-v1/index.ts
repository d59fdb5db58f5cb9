import { nextNumber } from '../shared/tally';

let own = 0;

export const greet = (name: string): string => `Hello, ${name}. (my ${++own}, our ${nextNumber()})`;
