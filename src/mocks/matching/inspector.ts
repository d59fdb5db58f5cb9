// What only a debugger can see of a value. A session within the process answers at once, and opens no port.
import type { Runtime, Session } from 'node:inspector';

interface Properties {
  result: Runtime.PropertyDescriptor[];
  internalProperties?: Runtime.InternalPropertyDescriptor[];
  privateProperties?: { name: string; value?: Runtime.RemoteObject }[];
}

const GROUP = 'annot-test';

class Inspector {
  private readonly session: Session = new (require('node:inspector') as typeof import('node:inspector')).Session();
  /** The protocol speaks in handles. Values cross over in this object, of which both sides have hold. */
  private readonly hatch: { value?: unknown } = {};
  private readonly hatchId?: string;

  constructor() {
    this.session.connect();
    Reflect.set(globalThis, GROUP, this.hatch);
    this.hatchId = this.ask<{ result: Runtime.RemoteObject }>('evaluate', {
      expression: `this['${GROUP}']`,
    }).result.objectId;
    Reflect.deleteProperty(globalThis, GROUP);
  }

  privateFieldsOf(value: object): [string, unknown][] {
    const fields = this.propertiesOf(this.handleOf(value)).privateProperties?.filter((field) => field.value) ?? [];
    const values = this.takeValues(fields.map((field) => field.value!));
    return fields.map(({ name }, index) => [name, values[index]]);
  }

  variablesSeenBy(closure: object, names: readonly string[]): unknown[] {
    const scopes = this.propertiesOf(this.handleOf(closure)).internalProperties?.find(
      ({ name }) => name === '[[Scopes]]',
    );
    const variables = this.propertiesOf(scopes?.value)
      .result.filter(({ value }) => value?.objectId && value.description !== 'Global')
      .flatMap(({ value }) => this.propertiesOf(value).result);
    return this.takeValues(names.map((wanted) => variables.find(({ name }) => name === wanted)?.value));
  }

  private handleOf(value: object): Runtime.RemoteObject {
    this.hatch.value = value;
    return this.callOnHatch('function () { return this.value; }');
  }

  private propertiesOf(handle: Runtime.RemoteObject | undefined): Properties {
    return handle ? this.ask('getProperties', { objectId: handle.objectId, ownProperties: true }) : { result: [] };
  }

  /** Turns handles into values, and lets go of every handle. */
  private takeValues(handles: readonly (Runtime.RemoteObject | undefined)[]): unknown[] {
    const args = handles.map((one) => ({
      value: one?.value as unknown,
      objectId: one?.objectId,
      unserializableValue: one?.unserializableValue,
    }));
    const areAllPlain = args.every(({ objectId, unserializableValue }) => !objectId && !unserializableValue);
    if (!areAllPlain) this.callOnHatch('function (...values) { this.value = values; }', args);
    const values = areAllPlain ? args.map(({ value }) => value) : (this.hatch.value as unknown[]);
    this.hatch.value = undefined;
    this.ask('releaseObjectGroup', { objectGroup: GROUP });
    return values;
  }

  private callOnHatch(functionDeclaration: string, args?: Runtime.CallArgument[]): Runtime.RemoteObject {
    const call = { objectId: this.hatchId, functionDeclaration, arguments: args, objectGroup: GROUP };
    return this.ask<{ result: Runtime.RemoteObject }>('callFunctionOn', call).result;
  }

  private ask<Reply>(method: string, parameters: object): Reply {
    let outcome: { error: Error | null; reply?: object } | undefined;
    this.session.post(`Runtime.${method}`, parameters, (error, reply) => (outcome = { error, reply }));
    if (outcome!.error) throw outcome!.error;
    return outcome!.reply as Reply;
  }
}

let inspector: Inspector | null | undefined;

/** Gives `null` in a Node that is built without an inspector, or may not use it. */
export function openInspector(): Inspector | null {
  try {
    return inspector === undefined ? (inspector = new Inspector()) : inspector;
  } catch {
    return (inspector = null);
  }
}
