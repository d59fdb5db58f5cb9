import { AddressBook, Contact } from './src/address-book';
import { runAs, type User } from './src/permission';

const book = new AddressBook();

function tryToAdd(user: User, phone: string): void {
  try {
    runAs(user, () => book.add(new Contact(phone)));
    console.log(`${user.name} added ${phone}.`);
  } catch (error) {
    console.log(String(error));
  }
}

const editor = { name: 'The editor', permissions: ['read', 'write'] };
tryToAdd(editor, '202-555-0100');
tryToAdd(editor, 'call me');
tryToAdd({ name: 'The reader', permissions: ['read'] }, '202-555-0101');
