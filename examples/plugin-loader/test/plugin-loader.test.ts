import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BeforeEach, expect, TempDir, Test } from 'annot-test';
import { PluginHost, type Plugin } from '../src/plugin-host';
import { createStoreLoader } from '../src/stored-modules';
import { compileTemplates } from '../src/templates';

class PluginHostTest {
  @TempDir folder!: string;
  host!: PluginHost;

  @BeforeEach
  copyThePlugins() {
    cpSync(join(import.meta.dirname, '../plugins'), this.folder, { recursive: true });
    this.host = new PluginHost(this.folder, { transform: compileTemplates });
  }

  rewriteGreeter(source: string): void {
    writeFileSync(join(this.folder, 'greeter-v1/index.ts'), source);
  }

  @Test
  async runsTwoVersionsSideBySide() {
    await this.host.load('greeter-v1');
    await this.host.load('greeter-v2');
    expect(this.host.greetAll('Ada')).toEqual(['Hello, Ada. (my 1, our 1)', 'Good day, Ada! (my 1, our 2)']);
  }

  @Test
  async reloadsAnEditedPluginWhileTheOldCopyStillWorks() {
    const old = await this.host.load('greeter-v1');
    this.rewriteGreeter('export const greet = (name: string) => `Hi, ${name}.`;');
    await this.host.load('greeter-v1');
    expect(this.host.greetAll('Ada')).toEqual(['Hi, Ada.']);
    expect(old.greet('Ada')).toBe('Hello, Ada. (my 1, our 1)');
  }

  @Test
  async keepsTheRunningVersionWhenAnEditIsBroken() {
    await this.host.load('greeter-v1');
    this.rewriteGreeter('export const greet = (');
    await expect(this.host.load('greeter-v1')).rejects.toThrow(SyntaxError);
    expect(this.host.greetAll('Ada')).toEqual(['Hello, Ada. (my 1, our 1)']);
  }

  @Test
  async transformsATemplateIntoAModule() {
    expect((await this.host.load('templated')).greet('Ada')).toBe('Welcome aboard, Ada.');
  }

  @Test
  async refusesABuiltInThatIsNotListed() {
    await expect(this.host.load('nosy')).rejects.toThrow("'node:os' from nosy/index.ts is not allowed");
  }

  @Test
  async refusesTheFilesOfAnotherPlugin() {
    this.rewriteGreeter("export { greet } from '../greeter-v2';");
    await expect(this.host.load('greeter-v1')).rejects.toMatchObject({ code: 'ERR_MODULE_NOT_ALLOWED' });
  }
}

class StoredModulesTest {
  loader = createStoreLoader(
    new Map([
      ['stored/index', "import { word } from './word'; export const greet = (name: string) => `${word}, ${name}.`;"],
      ['stored/word', "export const word: string = 'Ahoy';"],
    ]),
  );

  @Test
  async servesModulesThatImportEachOther() {
    expect((await this.loader.load<Plugin>('stored/index')).greet('Ada')).toBe('Ahoy, Ada.');
  }

  @Test
  async servesNothingElse() {
    await expect(this.loader.load('node:path')).rejects.toThrow('is not allowed');
  }
}
