import { validate } from './constraint';
import { Permission } from './permission';
import { PhoneNumber } from './phone-number';

export class Contact {
  @PhoneNumber phone: string;
  @PhoneNumber({ optional: true, message: 'is not a fax number' }) fax?: string;

  constructor(phone: string, fax?: string) {
    this.phone = phone;
    this.fax = fax;
  }
}

export class AddressBook {
  readonly #contacts: Contact[] = [];

  @Permission('write')
  add(contact: Contact): void {
    const problems = validate(contact).map(({ field, message }) => `${field} ${message}`);
    if (problems.length > 0) throw new RangeError(problems.join(', '));
    this.#contacts.push(contact);
  }

  @Permission('read')
  list(): Contact[] {
    return [...this.#contacts];
  }
}
