#!/usr/bin/env node
const args = process.argv.slice(2);

// The first worker boots while the rest of the CLI loads.
const needsNoWorker = /^(?:-h|--help|-[vV]|--version|help|init|merge|--inspect-brk.*)$/;
if (!args.some((arg) => needsNoWorker.test(arg))) require('../dist/launch.js').launchEarly();

require('../dist/cli.js').main(args);
