import { expect, ParameterizedTest, Test, ValueSource } from 'annot-test';
import { AddressBook, Contact } from '../src/address-book';
import { validate } from '../src/constraint';
import { PermissionError, runAs, type User } from '../src/permission';

class PhoneNumberTest {
  @ParameterizedTest
  @ValueSource('5550100', '202-555-0100', '+44 20 7946 0000')
  accepts(phone: string) {
    expect(validate(new Contact(phone))).toEqual([]);
  }

  @ParameterizedTest
  @ValueSource('', '555', 'call me', '555--0100', '5550100+', '1234567890123456')
  refuses(phone: string) {
    expect(validate(new Contact(phone))).toEqual([{ field: 'phone', message: 'is not a phone number' }]);
  }

  @Test
  checksAnOptionalNumberThatIsGiven() {
    expect(validate(new Contact('5550100', 'none'))).toEqual([{ field: 'fax', message: 'is not a fax number' }]);
  }
}

const editor: User = { name: 'The editor', permissions: ['read', 'write'] };
const reader: User = { name: 'The reader', permissions: ['read'] };

class PermissionTest {
  book = new AddressBook();
  contact = new Contact('5550100');

  @Test
  isCheckedOnEachCall() {
    const add = () => this.book.add(this.contact);
    runAs(editor, add);
    expect(() => runAs(reader, add)).toThrow("The reader needs 'write' to call add().");
    expect(runAs(reader, () => this.book.list())).toEqual([this.contact]);
  }

  @Test
  refusesAGuest() {
    expect(() => this.book.list()).toThrow(PermissionError);
  }

  @Test
  async keepsConcurrentUsersApart() {
    const addLater = async () => this.book.add(await Promise.resolve(this.contact));
    const outcomes = await Promise.allSettled([runAs(reader, addLater), runAs(editor, addLater)]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
  }

  @Test
  doesNotExcuseABadContact() {
    expect(() => runAs(editor, () => this.book.add(new Contact('555')))).toThrow('phone is not a phone number');
  }
}
