import { MAX_OUTPUT_BYTES, type Printed } from '../../worker/channel/messages';

/** What one test, or one file outside its tests, has printed. */
export class OutputBuffer {
  private readonly kept = { stdout: '', stderr: '' };
  private readonly cutBytes = { stdout: 0, stderr: 0 };

  add({ stream, text, cutBytes }: Printed): void {
    const isFull = this.cutBytes[stream] > 0 || this.kept[stream].length >= MAX_OUTPUT_BYTES;
    if (!isFull) this.kept[stream] += text;
    this.cutBytes[stream] += cutBytes + (isFull ? Buffer.byteLength(text) : 0);
  }

  read(stream: Printed['stream']): string {
    const cut = this.cutBytes[stream];
    return cut === 0
      ? this.kept[stream]
      : `${this.kept[stream]}\n[${cut.toLocaleString('en-US')} more bytes of output were cut]\n`;
  }
}
