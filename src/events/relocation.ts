import { posix } from 'node:path';
import type { ErrorInfo, OutlineItem, RunEvent, TestInfo } from './events';
import { NAME_JOINT, typeErrorsId } from './names';

interface Coverage<File> {
  files: File[];
  byProject?: Record<string, File[]>;
}

/** Turns what a run in a project's own folder says into what a run at the top says. */
export class Relocation {
  /** `folder` leads from the top to the project. With `isInIds`, the project's name follows the file's in each id. */
  constructor(
    private readonly folder: string,
    private readonly project?: string,
    private readonly isInIds = false,
  ) {}

  path(file: string): string {
    if (this.folder === '' || /^(?:\/|\w+:)/.test(file)) return file;
    return file.startsWith('.') ? posix.join(this.folder, file) : `${this.folder}/${file}`;
  }

  /** Also takes a file alone, and `file:line`. */
  id(id: string): string {
    const at = id.indexOf('::');
    if (at < 0) return this.folder === '' ? id : posix.join(this.folder, id);
    const file = id.slice(0, at);
    return this.path(file) + (this.isInIds && id !== typeErrorsId(file) ? `::${this.project}` : '') + id.slice(at);
  }

  test<Test extends TestInfo>(test: Test): Test {
    if (this.folder === '' && this.project === undefined) return test;
    // A saved run may have had projects of its own.
    const id =
      test.project === undefined ? test.id : test.id.replace(`::${test.project}::`, () => `::${this.nameOf(test)}::`);
    return { ...this.ofFile(test), id: this.id(id), location: this.placed(test.location) };
  }

  event(event: RunEvent): RunEvent {
    if (this.folder === '' && this.project === undefined) return event;
    switch (event.type) {
      case 'run-started':
        return { ...event, files: event.files.map((file) => this.path(file)) };
      case 'file-started':
      case 'file-finished':
        return this.ofFile(event);
      case 'file-outlined':
        return { ...this.ofFile(event), outline: event.outline.map(this.item) };
      case 'test-started':
        return { ...event, test: this.test(event.test) };
      case 'test-finished':
        return {
          ...event,
          test: this.test(event.test),
          errors: event.errors.map(this.error),
          failedAttempts: event.failedAttempts.map((errors) => errors.map(this.error)),
          sharedFailure: event.sharedFailure && `${this.project} ${this.id(event.sharedFailure)}`,
        };
      case 'notice':
        return this.folder === '' ? event : { ...event, message: `In ${this.folder}: ${event.message}` };
      case 'coverage-counted':
        return { ...event, ...this.coverage(event) };
      case 'coverage-collected':
        return { ...event, ...this.coverage(event) };
      case 'coverage-diff-checked':
        return { ...event, missed: event.missed.map(this.placed) };
      case 'coverage-reported':
        return { ...event, files: event.files?.map(this.placed) };
      case 'use-cases-checked':
        return {
          ...event,
          useCases: event.useCases.map((useCase) => ({ ...useCase, tests: useCase.tests.map((id) => this.id(id)) })),
        };
      default:
        return event;
    }
  }

  readonly error = (error: ErrorInfo): ErrorInfo => ({
    ...error,
    frames: error.frames.map(this.placed),
    location: error.location && this.placed(error.location),
    cause: error.cause && this.error(error.cause),
    members: error.members?.map(this.error),
  });

  private readonly placed = <Value extends { file: string }>(value: Value): Value =>
    this.folder === '' ? value : { ...value, file: this.path(value.file) };

  private readonly item = (item: OutlineItem): OutlineItem => ({
    ...item,
    id: this.id(item.id),
    location: this.placed(item.location),
    children: item.children?.map(this.item),
  });

  private coverage<File extends { file: string }>({ files, byProject }: Coverage<File>): Coverage<File> {
    const entries = Object.entries(byProject ?? {}).map(
      ([project, own]) => [this.nameOf({ project })!, own.map(this.placed)] as const,
    );
    return { files: files.map(this.placed), byProject: byProject && Object.fromEntries(entries) };
  }

  private nameOf({ project }: { project?: string }): string | undefined {
    return project === undefined || this.project === undefined
      ? (project ?? this.project)
      : `${this.project}${NAME_JOINT}${project}`;
  }

  private ofFile<Value extends { file: string; project?: string }>(value: Value): Value {
    return { ...value, file: this.path(value.file), project: this.nameOf(value) };
  }
}
