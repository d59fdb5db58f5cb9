import { serveAsHost } from '../worker/hosting/host';

serveAsHost();
