import { ReadResolve, Serializable, Transient, WriteReplace } from './serializer';

/** There is one instance for each code, so currencies can be compared with `===`. */
export class Currency {
  private static readonly known = new Map<string, Currency>();

  static of(code: string): Currency {
    if (!Currency.known.has(code)) Currency.known.set(code, new Currency(code));
    return Currency.known.get(code)!;
  }

  private constructor(readonly code: string) {}

  @WriteReplace
  toCode(): object {
    return new CurrencyCode(this.code);
  }
}

/** What is saved in place of a currency. */
@Serializable
export class CurrencyCode {
  constructor(readonly code = '') {}

  @ReadResolve
  toCurrency(): Currency {
    return Currency.of(this.code);
  }
}

@Serializable({ version: 2 })
export class Account {
  owner = '';
  currencies: Currency[] = [];
  @Transient password = '';
}
