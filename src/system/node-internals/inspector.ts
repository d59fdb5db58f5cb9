import { openBinding } from './bindings';

type Connection = new (onMessage: (text: string) => void) => { dispatch(text: string): void };

/** The connection beneath `inspector.Session`, which answers in text before the call returns, where Node gives it out. */
export function connectForText(): ((message: string) => string) | undefined {
  const { Connection } = openBinding('inspector') as { Connection?: Connection };
  if (!Connection) return undefined;
  let answer = '';
  const connection = new Connection((text) => (answer = text));
  return (message) => (connection.dispatch(message), answer);
}
