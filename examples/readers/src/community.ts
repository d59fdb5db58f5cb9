import { defineAnnotation, getAnnotation, getAnnotationsByType, type ClassLike } from 'annot-test/annotations';

export const Community = defineAnnotation('Community', {
  targets: ['class'],
  defaults: { value: '' },
  required: ['value'],
});

export const Member = defineAnnotation('Member', {
  targets: ['class'],
  repeatable: true,
  defaults: { value: '', role: 'member' },
  required: ['value'],
});

@Community('The Riverbank')
@Member({ value: 'Badger', role: 'chair' })
@Member('Mole')
@Member('Toad')
export class Riverbank {}

export function describeCommunity(type: ClassLike): string {
  const members = getAnnotationsByType(Member, type).map(({ value, role }) => `${value} (${role})`);
  return `${getAnnotation(Community, type)?.value ?? type.name}: ${members.join(', ')}`;
}
