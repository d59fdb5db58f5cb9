// Nine tenths of V8's answer are about Node and the runner. `inspector.Session` would parse it all after each test file,
// so the connection beneath it is used where Node gives that out.
import { connectForText } from '../../system/node-internals/inspector';
import type { V8Function } from '../channel/messages';

interface ScriptCoverage {
  url: string;
  functions: V8Function[];
}

interface Answer {
  error?: { message: string } | null;
  result?: { result?: ScriptCoverage[] };
}

type IsWanted = (url: string) => boolean;
/** A session with its own thread answers before the call returns. */
type Ask = (method: string, params?: object) => Answer | string;

/** This cannot match within a string, whose quotes are escaped. */
const SCRIPT_HEAD = /\{"scriptId":"\d+","url":("(?:[^"\\]|\\.)*"),"functions":/g;

const { parse, stringify } = JSON;

function connectBeneathSession(): Ask | undefined {
  const ask = connectForText();
  return ask && ((method, params) => ask(stringify({ id: 1, method, params })));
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
  const ask = connectBeneathSession() ?? connectSession();
  ask('Profiler.enable');
  ask('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  return (isWanted) => scriptsIn(ask('Profiler.takePreciseCoverage'), isWanted);
}
