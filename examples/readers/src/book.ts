import { defineAnnotation, getAnnotation, type ClassLike } from 'annot-test/annotations';

export const Book = defineAnnotation('Book', {
  targets: ['class', 'method'],
  inherited: true,
  defaults: { title: '', authors: ['Anonymous'], price: 10 },
  required: ['title'],
});

@Book({ title: 'Emma', authors: ['Jane Austen'], price: 12.5 })
export class Shelf {
  @Book({ title: 'Beowulf' })
  recommend(): void {}
}

/** The details of the book on a class, or on one of its methods. */
export function describeBook(type: ClassLike, method?: string): string | undefined {
  const book = getAnnotation(Book, type, method);
  return book && `${book.title}, by ${book.authors.join(' and ')}, at ${book.price.toFixed(2)}`;
}
