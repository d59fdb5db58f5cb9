import { BindView } from './bind-view';
import { Inject } from './container';
import { Property } from './properties';

export class Settings {
  @Property('shop.name') name = 'Shop';
  @Property('shop.discount') discount = 0;
  @Property('shop.open') open = false;
}

export class Greeter {
  @Inject(() => Settings) private settings!: Settings;

  greet(): string {
    const { name, discount, open } = this.settings;
    return open ? `Welcome to ${name}: ${discount}% off today.` : `${name} is closed.`;
  }
}

export class FrontPage {
  @Inject(() => Greeter) private greeter!: Greeter;
  @BindView('page-title') private title!: HTMLElement;
  @BindView private status!: HTMLElement;

  render(): void {
    this.title.textContent = this.greeter.greet();
    this.status.textContent = 'Ready';
  }
}
