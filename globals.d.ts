// The globals of describe/it files, for a project that lists "annot-test/globals" under `types` in its tsconfig.
// Each is an alias, since an alias gives way to an earlier declaration of its name where a variable would clash.
/* eslint-disable */
// @ts-ignore If @types/jest is installed, it comes first.
/// <reference types="jest" />

declare namespace AnnotTestGlobals {
  type Describe = import('./dist/types/src/dialects/global-types').Describe;
  type It = import('./dist/types/src/dialects/global-types').It;
  type Hook = import('./dist/types/src/dialects/global-types').Hook;
  const describe: Describe, xdescribe: Describe, fdescribe: Describe, context: Describe, xcontext: Describe;
  const it: It, test: It, xit: It, xtest: It, fit: It, specify: It, xspecify: It;
  const beforeAll: Hook, afterAll: Hook, beforeEach: Hook, afterEach: Hook, before: Hook, after: Hook;
  const expect: import('./dist/types/src/api/assertions/expect-types').Expect;
  const jest: import('./dist/types/src/dialects/global-types').Jest;
  namespace jest {
    type Mock<Result = any, Args extends any[] = any> = import('./dist/types/src/dialects/global-types').Mock<
      Result,
      Args
    >;
    type SpyInstance<
      Result = any,
      Args extends any[] = any,
    > = import('./dist/types/src/dialects/global-types').SpyInstance<Result, Args>;
    type DoneCallback = import('./dist/types/src/dialects/global-types').Done;
    type Mocked<T extends object> = import('jest-mock').Mocked<T>;
    type MockedObject<T extends object> = import('jest-mock').MockedObject<T>;
    type MockedClass<T extends new (...args: any) => any> = import('jest-mock').MockedClass<T>;
    type MockedFunction<T extends (...args: any) => any> = import('jest-mock').MockedFunction<T>;
    type SpiedFunction<T extends (...args: any) => any> = import('jest-mock').SpiedFunction<T>;
    type Spied<T extends (...args: any) => any> = import('jest-mock').Spied<T>;
  }
}

// @ts-ignore
import describe = AnnotTestGlobals.describe;
// @ts-ignore
import xdescribe = AnnotTestGlobals.xdescribe;
// @ts-ignore
import fdescribe = AnnotTestGlobals.fdescribe;
// @ts-ignore
import context = AnnotTestGlobals.context;
// @ts-ignore
import xcontext = AnnotTestGlobals.xcontext;
// @ts-ignore
import it = AnnotTestGlobals.it;
// @ts-ignore
import test = AnnotTestGlobals.test;
// @ts-ignore
import xit = AnnotTestGlobals.xit;
// @ts-ignore
import xtest = AnnotTestGlobals.xtest;
// @ts-ignore
import fit = AnnotTestGlobals.fit;
// @ts-ignore
import specify = AnnotTestGlobals.specify;
// @ts-ignore
import xspecify = AnnotTestGlobals.xspecify;
// @ts-ignore
import beforeAll = AnnotTestGlobals.beforeAll;
// @ts-ignore
import afterAll = AnnotTestGlobals.afterAll;
// @ts-ignore
import beforeEach = AnnotTestGlobals.beforeEach;
// @ts-ignore
import afterEach = AnnotTestGlobals.afterEach;
// @ts-ignore
import before = AnnotTestGlobals.before;
// @ts-ignore
import after = AnnotTestGlobals.after;
// @ts-ignore
import expect = AnnotTestGlobals.expect;
// @ts-ignore
import jest = AnnotTestGlobals.jest;

// As a pattern, it counts only where the package is not installed.
declare module '@jest/globals*' {
  export import describe = AnnotTestGlobals.describe;
  export import fdescribe = AnnotTestGlobals.fdescribe;
  export import xdescribe = AnnotTestGlobals.xdescribe;
  export import it = AnnotTestGlobals.it;
  export import fit = AnnotTestGlobals.fit;
  export import xit = AnnotTestGlobals.xit;
  export import test = AnnotTestGlobals.test;
  export import xtest = AnnotTestGlobals.xtest;
  export import beforeAll = AnnotTestGlobals.beforeAll;
  export import beforeEach = AnnotTestGlobals.beforeEach;
  export import afterEach = AnnotTestGlobals.afterEach;
  export import afterAll = AnnotTestGlobals.afterAll;
  export import expect = AnnotTestGlobals.expect;
  export import jest = AnnotTestGlobals.jest;
}
