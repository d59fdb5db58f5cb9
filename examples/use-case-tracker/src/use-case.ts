import { defineAnnotation, getAnnotatedMembers, getAnnotationsByType, type ClassLike } from 'annot-test/annotations';

/** Ties a method to a requirement. */
export const UseCase = defineAnnotation('UseCase', {
  targets: ['method'],
  repeatable: true,
  defaults: { id: 0, description: 'no description' },
  required: ['id'],
});

export interface FoundUseCase {
  id: number;
  description: string;
  method: string;
}

export interface Tracking {
  found: FoundUseCase[];
  missing: number[];
}

/** Finds the use cases that a class implements, and the required ones that it does not. */
export function trackUseCases(required: readonly number[], type: ClassLike): Tracking {
  const found = getAnnotatedMembers(UseCase, type).flatMap(({ name }) =>
    getAnnotationsByType(UseCase, type, name).map((useCase) => ({ ...useCase, method: String(name) })),
  );
  return { found, missing: required.filter((id) => !found.some((useCase) => useCase.id === id)) };
}
