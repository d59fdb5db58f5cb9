import { showNotice } from '../../../reporters/console/ending';
import { createStyle } from '../../../reporters/console/style';
import { toLogText } from '../../../reporters/shared/log-text';
import type { Notice } from '../../events/events';
import { takesColor, type TextOutput } from '../environment';

export function printNotice(output: TextOutput, level: Notice['level'], message: string): void {
  output.write(toLogText(showNotice({ type: 'notice', level, message }, createStyle(takesColor(output)))));
}
