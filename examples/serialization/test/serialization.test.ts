import { expect, Test } from 'annot-test';
import { Account, Currency, CurrencyCode } from '../src/account';
import { Serializer } from '../src/serializer';

class SerializerTest {
  serializer = new Serializer([Account, CurrencyCode]);
  account = Object.assign(new Account(), { owner: 'ada', currencies: [Currency.of('EUR')], password: 'plum4pie' });
  text = this.serializer.serialize(this.account);

  @Test
  readsBackAnInstanceOfTheClass() {
    const copy = this.serializer.deserialize(this.text);
    expect(copy).toBeInstanceOf(Account);
    expect(copy).toMatchObject({ owner: 'ada' });
  }

  @Test
  leavesOutATransientField() {
    expect(this.text).not.toContain('password');
    expect(this.serializer.deserialize(this.text)).toMatchObject({ password: '' });
  }

  @Test
  refusesAnotherVersion() {
    const older = this.text.replace('"version":2', '"version":1');
    expect(() => this.serializer.deserialize(older)).toThrow('Account is at version 2, but the data at 1.');
  }

  @Test
  savesTheReplacement() {
    const saved: unknown = JSON.parse(this.serializer.serialize(Currency.of('EUR')));
    expect(saved).toEqual({ type: 'CurrencyCode', version: 1, fields: { code: 'EUR' } });
  }

  @Test
  resolvesToTheOneInstance() {
    const copy = this.serializer.deserialize(this.text) as Account;
    expect(copy.currencies[0]).toBe(Currency.of('EUR'));
  }

  @Test
  refusesClassesThatItDoesNotKnow() {
    expect(() => this.serializer.serialize(new Map())).toThrow('Map is not @Serializable.');
    expect(() => new Serializer([Account]).deserialize(this.text)).toThrow('CurrencyCode is not among');
  }

  @Test
  setsOnlyDeclaredLastingFields() {
    const text = '{"type":"Account","version":2,"fields":{"__proto__":null,"password":"x","extra":1}}';
    expect(this.serializer.deserialize(text)).toStrictEqual(new Account());
  }
}
