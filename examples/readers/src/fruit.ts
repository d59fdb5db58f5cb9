import { defineAnnotation, getAnnotatedMembers, type ClassLike } from 'annot-test/annotations';

export enum Colour {
  Red = 'red',
  Green = 'green',
  Yellow = 'yellow',
}

export const FruitName = defineAnnotation('FruitName', {
  targets: ['field'],
  defaults: { value: '' },
  required: ['value'],
});

export const FruitColour = defineAnnotation('FruitColour', { targets: ['field'], defaults: { value: Colour.Green } });

export const FruitProvider = defineAnnotation('FruitProvider', {
  targets: ['field'],
  defaults: { id: -1, name: '', address: '' },
});

export class Apple {
  @FruitName('Apple') name?: string;
  @FruitColour(Colour.Red) colour?: Colour;
  @FruitProvider({ id: 1, name: 'Hillside Orchard', address: '4 Cider Lane' }) provider?: string;
}

export function describeFruit(type: ClassLike): string[] {
  return [
    ...getAnnotatedMembers(FruitName, type).map(({ values }) => `Name: ${values.value}`),
    ...getAnnotatedMembers(FruitColour, type).map(({ values }) => `Colour: ${values.value}`),
    ...getAnnotatedMembers(FruitProvider, type).map(
      ({ values }) => `Provider ${values.id}: ${values.name}, ${values.address}`,
    ),
  ];
}
