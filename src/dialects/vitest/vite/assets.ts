// What importing a stylesheet, a picture or a file's text gives under Vitest's defaults.
import { extname } from 'node:path';
import { ModuleRecord, type Substitute } from '../../../loader/link/module-record';
import { projectPath } from '../../../system/paths';
import { disk } from '../../../system/real-fs';
import type { DialectHost } from '../../host';

const STYLESHEET = /\.(?:css|less|s[ac]ss|styl(?:us)?|pcss|postcss|sss)$/;
const ASSET =
  /\.(?:a?png|bmp|p?jpe?g|jfif|pjp|gif|svg|ico|webp|avif|cur|jxl|mp[34]|webm|ogg|wav|flac|aac|opus|mov|m4a|vtt|woff2?|eot|[to]tf|webmanifest|pdf|txt)$/i;
const FOR_PLUGINS = /\.(?:vue|svelte|astro|mdx)$/;
const QUERY_FOR_PLUGINS = /^(?:(?:shared)?worker|init|react|component)$/;
const MEDIA_TYPES: Readonly<Record<string, string | undefined>> = {
  '.svg': 'image/svg+xml',
  '.jpg': 'image/jpeg',
  '.txt': 'text/plain',
};

function refuse(specifier: string, importer: string): never {
  throw new Error(
    `'${specifier}', which ${importer} imports, needs a plug-in of Vite, and annot-test runs none.\n` +
      "Give it a factory with vi.mock(), a stand-in with the option 'moduleNameMapper', or a compiler with the option 'transform'.",
  );
}

function classNames(file: string): object {
  const hash = process.getBuiltinModule('crypto').createHash('sha1').update(file).digest('hex').slice(0, 6);
  return new Proxy(Object.create(null) as object, {
    get: (_, name) => (typeof name === 'string' ? `_${name}_${hash}` : undefined),
  });
}

function valueOf(path: string, query: URLSearchParams, root: string): unknown {
  const file = projectPath(root, path);
  if (STYLESHEET.test(path)) return /\.module\.\w+$/.test(path) && query.size === 0 ? classNames(file) : '';
  if (query.has('raw')) return disk.readFileSync(path).toString();
  if (!query.has('inline'))
    return file.startsWith('../') ? `/@fs/${path.replaceAll('\\', '/').replace(/^\//, '')}` : `/${file}`;
  const type = MEDIA_TYPES[extname(path)] ?? `image/${extname(path).slice(1)}`;
  return `data:${type};base64,${disk.readFileSync(path).toString('base64')}`;
}

export function substituteAssets({ namespace, root, dependsOn }: DialectHost): Substitute {
  const records = new Map<string, ModuleRecord>();
  const isTransformed = (path: string): boolean => namespace.store.isTransformed(path);
  return (specifier, importer, path) => {
    if (path === undefined)
      return /^(?:virtual:|~icons\/|\$app\/|\$env\/)/.test(specifier)
        ? refuse(specifier, projectPath(root, importer))
        : undefined;
    const text = /\?(.*)/.exec(specifier)?.[1] ?? '';
    const isKnown = STYLESHEET.test(path) || ASSET.test(path);
    if (!text && !isKnown && !FOR_PLUGINS.test(path)) return undefined;

    const query = new URLSearchParams(text);
    if (!query.has('raw') && !query.has('url')) {
      if (isTransformed(path)) return undefined;
      if (FOR_PLUGINS.test(path) || [...query.keys()].some((key) => QUERY_FOR_PLUGINS.test(key)))
        refuse(specifier, projectPath(root, importer));
      if (!isKnown) return undefined;
    }
    const key = `${path}?${text}`;
    if (!records.has(key)) {
      const supply = (): { exports: unknown } => ({
        exports: Object.defineProperty({ default: valueOf(path, query, root) }, '__esModule', { value: true }),
      });
      records.set(key, Object.assign(new ModuleRecord(path, 'provided', namespace, key), { supply }));
      dependsOn(path);
    }
    return records.get(key);
  };
}
