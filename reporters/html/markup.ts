import { toLogMarkup } from '../shared/log-text';
import { printable } from '../shared/text';

/** HTML that is safe as it stands. Any other value is escaped on its way into a template. */
export interface Markup {
  readonly html: string;
}

type Content = string | number | Markup | undefined | Content[];

function toHtml(content: Content): string {
  if (Array.isArray(content)) return content.map(toHtml).join('');
  if (typeof content === 'object') return content.html;
  const text = printable(String(content ?? ''));
  return toLogMarkup(text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`));
}

/** Not named `html`, because Prettier would then reformat the templates, white space inside `<pre>` included. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return { html: parts.map((part, index) => part + toHtml(contents[index])).join('') };
}
