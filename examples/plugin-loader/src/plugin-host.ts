import { createLoader, type Loader, type LoaderOptions } from 'annot-test/runner';

export interface Plugin {
  greet(name: string): string;
}

/** Gives each plugin a loader, and so modules, of its own. Only the files under `shared/` are common to all. */
export class PluginHost {
  private readonly shared: Loader;
  private readonly plugins = new Map<string, Plugin>();

  /** `options` are added to those of each plugin's loader. */
  constructor(
    private readonly root: string,
    private readonly options: LoaderOptions = {},
  ) {
    this.shared = createLoader({ root });
  }

  /** Loads a plugin afresh, so a second call is a hot reload. If that fails, the running version stays. */
  async load(name: string): Promise<Plugin> {
    const loader = createLoader({
      root: this.root,
      parent: this.shared,
      delegate: ['shared/**'],
      allow: [`${name}/**`, 'shared/**'],
      ...this.options,
    });
    const plugin = await loader.load<Plugin>(`./${name}/index.ts`);
    this.plugins.set(name, plugin);
    return plugin;
  }

  greetAll(name: string): string[] {
    return [...this.plugins.values()].map((plugin) => plugin.greet(name));
  }
}
