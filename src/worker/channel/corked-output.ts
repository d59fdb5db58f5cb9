// A stream that a test corks, and leaves so, holds back all that is printed after it.
const streams = new Set<NodeJS.WriteStream>();

/** Node makes each stream when it is first read, which most tests never do. */
export function watchStandardStreams(): void {
  for (const name of ['stdout', 'stderr']) {
    const property = Object.getOwnPropertyDescriptor(process, name)!;
    const get = (): NodeJS.WriteStream => {
      const stream = property.get!.call(process) as NodeJS.WriteStream;
      streams.add(stream);
      return stream;
    };
    if (property.get) Object.defineProperty(process, name, { ...property, get });
  }
}

export function uncorkStandardStreams(): void {
  for (const stream of streams) for (let left = stream.writableCorked; left > 0; left--) stream.uncork();
}
