import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CsvSource, expect, ParameterizedTest, TempDir, Test } from 'annot-test';
import { parseHTML } from 'linkedom';
import { bindViews } from '../src/bind-view';
import { Container, Inject } from '../src/container';
import { fromProperties } from '../src/properties';
import { FrontPage, Greeter, Settings } from '../src/shop';

class ContainerTest {
  container = new Container();

  @Test
  injectsOneSharedInstance() {
    const greeter = this.container.get(Greeter);
    this.container.get(Settings).name = 'The Kiosk';
    expect(greeter.greet()).toBe('The Kiosk is closed.');
  }

  @Test
  prefersABinding() {
    this.container.bind(Settings, () => ({ name: 'The Stall', discount: 5, open: true }));
    expect(this.container.get(Greeter).greet()).toBe('Welcome to The Stall: 5% off today.');
  }

  @Test
  namesTheClassesOfACycle() {
    class Farm {
      @Inject(() => Hen) hen!: object;
    }
    class Hen {
      @Inject(() => Egg) egg!: object;
    }
    class Egg {
      @Inject(() => Hen) hen!: object;
    }
    expect(() => this.container.get(Farm)).toThrow('Circular dependency: Hen -> Egg -> Hen');
  }
}

class PropertiesTest {
  @TempDir folder!: string;

  settingsFrom(text: string): Settings {
    const file = join(this.folder, 'test.properties');
    writeFileSync(file, text);
    return fromProperties(Settings, file);
  }

  @Test
  convertsToTheTypeOfEachField() {
    const settings = fromProperties(Settings, join(import.meta.dirname, '../shop.properties'));
    expect(settings).toEqual({ name: 'The Corner Shop', discount: 15, open: true });
  }

  @Test
  keepsTheDefaultOfAnAbsentKey() {
    const settings = this.settingsFrom('#shop.discount=9\r\nshop.name = a=b\r\n');
    expect(settings).toEqual({ name: 'a=b', discount: 0, open: false });
  }

  @ParameterizedTest
  @CsvSource('shop.discount=half, must be a number', 'shop.open=yes, must be true or false')
  refuses(line: string, message: string) {
    expect(() => this.settingsFrom(line)).toThrow(message);
  }
}

class BindViewTest {
  frontPage = new Container().get(FrontPage);

  @Test
  bindsFieldsToElementsById() {
    const { document } = parseHTML('<main><h1 id="page-title"></h1><p id="status"></p></main>');
    bindViews(this.frontPage, document).render();
    expect(document.querySelector('h1')?.textContent).toBe('Shop is closed.');
    expect(document.querySelector('p')?.textContent).toBe('Ready');
  }

  @Test
  namesAMissingElement() {
    const { document } = parseHTML('<h1 id="page-title"></h1>');
    expect(() => bindViews(this.frontPage, document)).toThrow('FrontPage.status needs an element with id="status".');
  }
}
