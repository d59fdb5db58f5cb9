import { demand, type Factory } from '../../api/marks/test-annotation';
import { defineCondition, type Conditional } from './define-condition';

const SYSTEMS = [
  ...(['linux', 'mac', 'windows', 'solaris'] as const),
  ...(['aix', 'android', 'cygwin', 'darwin', 'freebsd', 'haiku', 'netbsd', 'openbsd', 'sunos', 'win32'] as const),
];

/** A value of `process.platform`, or JUnit's name for one. */
export type OperatingSystem = (typeof SYSTEMS)[number];

const NODE_NAMES: Partial<Record<OperatingSystem, string>> = { mac: 'darwin', windows: 'win32', solaris: 'sunos' };

type Systems = [...systems: OperatingSystem[]];
type OsAnnotation = Factory<Conditional, { systems: readonly OperatingSystem[] }, Systems>;

function defineOsCondition(name: string, runsThere: boolean): OsAnnotation {
  return defineCondition(name, {
    read(...systems: Systems) {
      demand(systems.length > 0, `needs one or more systems, as in @${name}('linux', 'mac').`);
      for (const system of systems) {
        demand(SYSTEMS.includes(system), `does not know '${String(system)}'. Use one of: ${SYSTEMS.join(', ')}.`);
      }
      return { systems };
    },
    reasonToSkip({ systems }) {
      const isThere = systems.some((system) => (NODE_NAMES[system] ?? system) === process.platform);
      if (isThere === runsThere) return undefined;
      return `${runsThere ? 'enabled only' : 'disabled'} on ${systems.join(', ')}`;
    },
  });
}

/** Runs only on these systems. */
export const EnabledOnOs: OsAnnotation = defineOsCondition('EnabledOnOs', true);

/** Skips on these systems. */
export const DisabledOnOs: OsAnnotation = defineOsCondition('DisabledOnOs', false);
