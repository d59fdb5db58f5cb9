import { PasswordUtils } from './src/password-utils';
import { trackUseCases } from './src/use-case';

const { found, missing } = trackUseCases([47, 48, 49, 50], PasswordUtils);
for (const { id, description } of found) console.log(`Found use case ${id}: ${description}`);
for (const id of missing) console.log(`Missing use case ${id}`);
