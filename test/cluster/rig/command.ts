import { spawn } from 'node:child_process';

export interface CommandOptions {
  /** Sent to standard input. */
  readonly input?: string;
  /** Return a non-zero status instead of throwing. */
  readonly allowFailure?: boolean;
  /** Added to this process's environment. */
  readonly env?: Record<string, string>;
  readonly cwd?: string;
  readonly signal?: AbortSignal;
}

export interface CommandResult {
  readonly stdout: string;
  readonly stderr: string;
  readonly status: number;
}

/** Runs a program to its end, with no shell. */
export function run(program: string, args: readonly string[], options: CommandOptions = {}): Promise<CommandResult> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd: options.cwd,
      env: { ...process.env, ...options.env },
      signal: options.signal,
    });
    let stdout = '';
    let stderr = '';
    child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
    // A program that exits without reading its input is judged by its status, not by the broken pipe.
    child.stdin.on('error', () => {}).end(options.input);
    child.on('error', reject);
    child.on('close', (code, signal) => {
      if (code === 0 || options.allowFailure) resolve({ stdout, stderr, status: code ?? 1 });
      else reject(new Error(`${[program, ...args].join(' ')} failed (${signal ?? code}):\n${stderr || stdout}`));
    });
  });
}
