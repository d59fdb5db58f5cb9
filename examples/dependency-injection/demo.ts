import { join } from 'node:path';
import { parseHTML } from 'linkedom';
import { bindViews } from './src/bind-view';
import { Container, Inject } from './src/container';
import { fromProperties } from './src/properties';
import { FrontPage, Settings } from './src/shop';

const container = new Container();
container.bind(Settings, () => fromProperties(Settings, join(import.meta.dirname, 'shop.properties')));
console.log(container.get(Settings));

const { document } = parseHTML('<main><h1 id="page-title"></h1><p id="status"></p></main>');
bindViews(container.get(FrontPage), document).render();
console.log(document.querySelector('main')?.outerHTML);

class Hen {
  @Inject(() => Egg) egg!: object;
}

class Egg {
  @Inject(() => Hen) hen!: object;
}

try {
  container.get(Hen);
} catch (error) {
  console.log(String(error));
}
