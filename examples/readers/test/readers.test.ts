import { expect, Test } from 'annot-test';
import { defineAnnotation } from 'annot-test/annotations';
import { describeBook, Shelf } from '../src/book';
import { describeCommunity, Riverbank } from '../src/community';
import { dumpClass } from '../src/dump';
import { Apple, describeFruit, FruitColour } from '../src/fruit';
import { formatTable, OrderLine } from '../src/table';

class ReadersTest {
  @Test
  readsAFruit() {
    expect(describeFruit(Apple)).toEqual(['Name: Apple', 'Colour: red', 'Provider 1: Hillside Orchard, 4 Cider Lane']);
  }

  @Test
  readsTheDefaultOfABareAnnotation() {
    class Lime {
      @FruitColour colour?: string;
    }
    expect(describeFruit(Lime)).toEqual(['Colour: green']);
  }

  @Test
  readsABookFromAClassAndFromAMethod() {
    expect(describeBook(Shelf)).toBe('Emma, by Jane Austen, at 12.50');
    expect(describeBook(Shelf, 'recommend')).toBe('Beowulf, by Anonymous, at 10.00');
    expect(describeBook(Apple)).toBeUndefined();
  }

  @Test
  readsAnInheritedBook() {
    expect(describeBook(class extends Shelf {})).toBe(describeBook(Shelf));
  }

  @Test
  readsRepeatedMembersInOrder() {
    expect(describeCommunity(Riverbank)).toBe('The Riverbank: Badger (chair), Mole (member), Toad (member)');
  }

  @Test
  headsColumnsWithTheirLabels() {
    expect(formatTable(OrderLine, [new OrderLine('Apples', 12, 0.5), new OrderLine('Figs', 100, 1.25)])).toEqual([
      'Item   | Count |  Total',
      'Apples |    12 |   6.00',
      'Figs   |   100 | 125.00',
    ]);
  }

  @Test
  dumpsAnnotatedFieldsAndMethods() {
    const Audited = defineAnnotation('Audited');
    const Since = defineAnnotation('Since', { defaults: { value: 1 } });
    @Audited
    class Account {
      @Since(2) static count = 0;
      @Audited @Since(3) close() {}
      @Since() balance = 0;
      plain = 0;
    }
    expect(dumpClass(Account)).toEqual([
      'class Account @Audited',
      '  static field count @Since(value=2)',
      '  method close @Audited @Since(value=3)',
      '  field balance @Since(value=1)',
    ]);
  }
}
