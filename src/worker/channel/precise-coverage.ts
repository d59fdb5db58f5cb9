// Nine tenths of V8's answer are about Node and the runner. `inspector.Session` would parse it all after each test file,
// so the connection beneath it is used where Node gives that out.
import { openBinding } from '../../system/binding';
import type { V8Function } from './messages';

interface ScriptCoverage {
  url: string;
  functions: V8Function[];
}

interface Answer {
  error?: { message: string } | null;
  result?: { result?: ScriptCoverage[] };
}

interface Binding {
  Connection: new (onMessage: (text: string) => void) => { dispatch(text: string): void };
}

type IsWanted = (url: string) => boolean;
/** A session with its own thread answers before the call returns. */
type Ask = (method: string, params?: object) => Answer | string;

/** This cannot match within a string, whose quotes are escaped. */
const SCRIPT_HEAD = /\{"scriptId":"\d+","url":("(?:[^"\\]|\\.)*"),"functions":/g;

const { parse, stringify } = JSON;

function connectForText(): Ask | undefined {
  const { Connection } = openBinding<Binding>('inspector');
  if (!Connection) return undefined;
  let answer = '';
  const connection = new Connection((text) => (answer = text));
  return (method, params) => (connection.dispatch(stringify({ id: 1, method, params })), answer);
}

function connectSession(): Ask {
  const session = new (require('node:inspector') as typeof import('node:inspector')).Session();
  session.connect();
  return (method, params) => {
    let answer: Answer = {};
    session.post(method, params, (error, result) => (answer = { error, result }));
    return answer;
  };
}

function scriptsIn(answer: Answer | string, isWanted: IsWanted): ScriptCoverage[] {
  if (typeof answer !== 'string') {
    if (answer.error) throw new Error(`V8 gave no coverage: ${answer.error.message}`);
    return answer.result!.result!.filter(({ url }) => isWanted(url));
  }
  const heads = [...answer.matchAll(SCRIPT_HEAD)];
  if (heads.length === 0) return scriptsIn(parse(answer) as Answer, isWanted);
  return heads.flatMap(({ index, 1: url }, at) => {
    if (!isWanted(parse(url!) as string)) return [];
    const end = answer.lastIndexOf(']}', heads[at + 1]?.index) + ']}'.length;
    return parse(answer.slice(index, end)) as ScriptCoverage;
  });
}

/** Makes V8 count. The result takes the counts since its last call. */
export function startCounting(): (isWanted: IsWanted) => ScriptCoverage[] {
  const ask = connectForText() ?? connectSession();
  ask('Profiler.enable');
  ask('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  return (isWanted) => scriptsIn(ask('Profiler.takePreciseCoverage'), isWanted);
}
