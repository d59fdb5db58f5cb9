export { deckParams as params, deckSuite as suite, deckTest as test } from '../testdeck/decorators';
export type { Done } from '../testdeck/done';
export { registerDI, type DependencyInjectionSystem } from '../testdeck/injection';
export { deckContext as context, type MochaContext } from '../testdeck/mocha-context';
export {
  deckOnly as only,
  deckPending as pending,
  deckRetries as retries,
  deckSkip as skip,
  deckSkipOnError as skipOnError,
  deckSlow as slow,
  deckTimeout as timeout,
  deckTrait as trait,
} from '../testdeck/traits';
