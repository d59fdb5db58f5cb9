import { defineAnnotation, getAnnotatedMembers } from 'annot-test/annotations';

/** Binds a field to the element with this id, or else with the field's own name as its id. */
export const BindView = defineAnnotation('BindView', { targets: ['field'], defaults: { value: '' } });

export function bindViews<View extends object>(view: View, page: Pick<Document, 'getElementById'>): View {
  for (const field of getAnnotatedMembers(BindView, view.constructor)) {
    const id = field.values.value || String(field.name);
    const element = page.getElementById(id);
    if (!element) throw new Error(`${view.constructor.name}.${String(field.name)} needs an element with id="${id}".`);
    field.set(view, element);
  }
  return view;
}
