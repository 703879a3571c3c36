const JVM_EXCEPTION = /^(?:[a-z]\w*\.)+[A-Z][\w$]*(?:Exception|Error)\b/;
const PYTHON_EXCEPTION = /^[A-Za-z_][\w.]*(:|$)/;
const TRACEBACK = 'Traceback (most recent call last):';
const UNCAUGHT = /^Exception in thread "main" (.*)|^(Error: .*|\S*python\S*: can't open file .*)/;

/** Finds the error that ended an application. What was not caught beats what was logged, often by the shutdown. */
export class LastException {
  private uncaught?: string[];
  private logged?: string[];
  /** The exception that the next "Caused by" belongs to. */
  private open?: string[];
  private inTraceback = false;

  read(line: string): void {
    if (line.startsWith(TRACEBACK)) {
      this.inTraceback = true;
    } else if (/^(\s|$)/.test(line)) {
      return;
    } else if (this.inTraceback) {
      // The JVM's log shares the stream.
      if (!PYTHON_EXCEPTION.test(line)) return;
      this.inTraceback = false;
      this.open = this.uncaught = [line];
    } else if (/^(Caused by)?: /.test(line)) {
      // Py4J puts the JVM's exception after a bare colon.
      this.open?.push(line.replace(/^(Caused by)?: /, ''));
    } else if (this.open?.at(-1)?.endsWith(TRACEBACK)) {
      // A failure in foreachBatch comes as a traceback inside the message of another exception.
      if (PYTHON_EXCEPTION.test(line)) this.open.push(line);
    } else {
      const uncaught = UNCAUGHT.exec(line);
      if (uncaught) this.open = this.uncaught = [uncaught[1] ?? line];
      else if (JVM_EXCEPTION.test(line)) this.open = this.logged = [line];
    }
  }

  /** The exception, and then its causes, down to the root. */
  get found(): readonly string[] | undefined {
    return this.uncaught ?? this.logged;
  }
}
