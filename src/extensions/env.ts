import { isPlainObject } from '../annotations/members';
import type { Extension, ExtensionContext } from '../api/extension';
import { ExtendWith } from '../api/marks/structure';
import { defineTestAnnotation, demand, type Factory } from '../api/marks/test-annotation';

type Variables = Readonly<Record<string, string | undefined>>;

function setVariable(name: string, value: string | undefined): void {
  if (value === undefined) delete process.env[name];
  else process.env[name] = value;
}

/** Extensions run from the outermost class to the method, so the nearest setting is the last to be made. */
function settingVariables(variables: Variables): Extension {
  const apply = ({ store }: ExtensionContext): undefined => {
    for (const [name, value] of Object.entries(variables)) {
      const earlier = process.env[name];
      store.onClose(() => setVariable(name, earlier));
      setVariable(name, value);
    }
  };
  return {
    // The instance of a per-class class is made before `beforeAll`.
    createInstance: (context) => (context.methodName === undefined ? apply(context) : undefined),
    runsAlone: () => true,
    beforeAll: apply,
    prepareTest: apply,
  };
}

/**
 * Sets environment variables for a test or a class, and restores them afterwards. `undefined` unsets one.
 *
 * @example
 * @Env({ TZ: 'Europe/Oslo', DEBUG: undefined })
 */
export const Env: Factory<'class' | 'method', { variables: Variables }, [variables: Variables]> = defineTestAnnotation(
  'Env',
  {
    targets: ['class', 'method'],
    inherited: true,
    repeatable: true,
    read(variables: Variables) {
      demand(isPlainObject(variables), "needs an object, as in @Env({ NAME: 'value' }).");
      for (const [name, value] of Object.entries(variables)) {
        demand(value === undefined || typeof value === 'string', `needs text for ${name}, or undefined to unset it.`);
      }
      return { variables: { ...variables } };
    },
    composes: ({ variables }) => [ExtendWith(settingVariables(variables))],
  },
);
