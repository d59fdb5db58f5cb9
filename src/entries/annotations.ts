export { defineAnnotation } from '../annotations/define';
export { intercept, type InterceptedCall } from '../annotations/intercept';
export { createProxy, type Invocation } from '../annotations/proxy';
export {
  getAnnotatedMembers,
  getAnnotation,
  getAnnotations,
  getAnnotationsByType,
  getDeclaredAnnotations,
  getParameterAnnotations,
  isAnnotationPresent,
} from '../annotations/reflect';
export type {
  AnnotatedMember,
  Annotation,
  AnnotationOptions,
  AnnotationType,
  AnnotationUse,
  Applied,
  ClassLike,
  Target,
  ValuesOf,
} from '../annotations/types';
