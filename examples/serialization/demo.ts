import { Account, Currency, CurrencyCode } from './src/account';
import { Serializer } from './src/serializer';

const serializer = new Serializer([Account, CurrencyCode]);
const account = Object.assign(new Account(), { owner: 'ada', currencies: [Currency.of('EUR')], password: 'plum4pie' });

const text = serializer.serialize(account);
console.log(text);

const copy = serializer.deserialize(text) as Account;
console.log(`Owner: '${copy.owner}', password: '${copy.password}'`);
console.log(`The same currency object: ${copy.currencies[0] === Currency.of('EUR')}`);

try {
  serializer.deserialize(text.replace('"version":2', '"version":1'));
} catch (error) {
  console.log(String(error));
}
