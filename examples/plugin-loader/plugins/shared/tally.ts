let greetings = 0;

/** Counts the greetings of all plugins together. */
export const nextNumber = (): number => ++greetings;
