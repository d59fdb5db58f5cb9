import { basename, dirname, isAbsolute, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import { findCli, manifestIn, PACKAGE } from './cli/install';

export const SECTION = 'annotTest';
const CONFIG_NAME = /^annot-test(\..+)?\.config\.(?:[cm]?[jt]s|json)$/;

interface Settings {
  readonly nodePath: string;
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly loadInBackground: boolean;
}

/** A folder in which annot-test is run, with one configuration. That may have projects of its own: its members. */
export class Project {
  constructor(
    readonly workspaceFolder: vscode.WorkspaceFolder,
    readonly folder: string,
    /** The name of a configuration that annot-test does not find by itself. */
    readonly config?: string,
  ) {}

  get id(): string {
    return `${this.folder}${sep}${this.config ?? ''}`;
  }

  get label(): string {
    const { name, uri } = this.workspaceFolder;
    const place = relative(uri.fsPath, this.folder).split(sep).filter(Boolean);
    const isNamed = place.length === 0 || vscode.workspace.workspaceFolders!.length > 1;
    const variant = this.config === undefined ? '' : ` (${CONFIG_NAME.exec(this.config)![1]!.slice(1)})`;
    return [...(isNamed ? [name] : []), ...place].join('/') + variant;
  }

  get settings(): Settings {
    return vscode.workspace.getConfiguration(SECTION, this.workspaceFolder) as unknown as Settings;
  }

  isConfiguredBy(path: string): boolean {
    return dirname(path) === this.folder && declaresProject(path) && variantOf(path) === this.config;
  }

  /** `file` is a path as annot-test prints it. */
  uriOf(file: string): vscode.Uri {
    return isAbsolute(file) ? vscode.Uri.file(file) : vscode.Uri.joinPath(vscode.Uri.file(this.folder), file);
  }

  /** The reverse of `uriOf`. */
  fileAt(path: string): string {
    return relative(this.folder, path).replaceAll(sep, '/');
  }
}

export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

export function declaresProject(path: string): boolean {
  return basename(path) === 'package.json' || CONFIG_NAME.test(basename(path));
}

function variantOf(path: string): string | undefined {
  return CONFIG_NAME.exec(basename(path))?.[1] && basename(path);
}

function isProject(path: string): boolean {
  if (basename(path) !== 'package.json') return declaresProject(path);
  const manifest = manifestIn(dirname(path));
  return PACKAGE in { ...manifest, ...manifest?.dependencies, ...manifest?.devDependencies };
}

async function projectsIn(folder: vscode.WorkspaceFolder): Promise<Project[]> {
  const pattern = new vscode.RelativePattern(folder, '**/{package.json,annot-test*.config.*}');
  const uris = await vscode.workspace.findFiles(pattern, '**/node_modules/**');
  const root = folder.uri.fsPath;
  const projects = uris
    .map(({ fsPath }) => fsPath)
    // As for annot-test itself, a hidden folder holds caches and copies.
    .filter((path) => !path.includes(`${sep}.`, root.length) && isProject(path))
    .map((path) => new Project(folder, dirname(path), variantOf(path)));
  // The folder may be a part of a project, such as one package of a monorepo.
  return projects.length === 0 && findCli(root) ? [new Project(folder, root)] : projects;
}

/** Each folder with a configuration, or with a package.json that names annot-test. */
export async function findProjects(): Promise<Project[]> {
  const folders = (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file');
  const projects = (await Promise.all(folders.map(projectsIn))).flat();
  return [...new Map(projects.map((project) => [project.id, project])).values()];
}
