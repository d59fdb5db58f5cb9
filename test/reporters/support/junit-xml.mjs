import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../../support/project.mjs';

const schema = join(repository, '../shared/junit-xsd/junit-10.xsd');

export const needsXmllint = { skip: spawnSync('xmllint', ['--version']).error ? 'xmllint is not installed' : false };
export const needsSchema = { skip: needsXmllint.skip || (!existsSync(schema) && `${schema} is absent`) };

function xmllint(xml, args) {
  const { status, stdout, stderr } = spawnSync('xmllint', [...args, '-'], { input: xml, encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  return stdout;
}

export const assertValid = (xml) => xmllint(xml, ['--noout', '--schema', schema]);

/** The value of an XPath expression, as a real XML parser reads it. */
export const valueAt = (xml, path) => xmllint(xml, ['--xpath', `concat(${path}, '.')`]).replace(/\.\n?$/, '');

export const caseNamesIn = (xml) =>
  [...xml.matchAll(/<testcase classname="([^"]*)" name="([^"]*)"/g)].map(
    ([, classname, name]) => `${classname} ${name}`,
  );
