/** Where a mistake was made. */
export interface Location {
  path?: string;
  line?: number;
  column?: number;
}

/** A fault in the set-up that the user can fix. Any other exception is a bug in tidyhook. */
export class UserError extends Error {
  constructor(
    cause: string,
    readonly next: string,
    readonly location: Location = {},
  ) {
    super(cause);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of an error from the operating system, such as ENOENT. */
export function errorCode(error: unknown): string | undefined {
  const isSystemError = error instanceof Error && "syscall" in error && "code" in error;
  return isSystemError ? String(error.code) : undefined;
}

/** A full disk or a denied permission is the user's to fix too. Anything else is thrown again. */
export function asUserError(error: unknown): UserError {
  if (error instanceof UserError) return error;
  const code = errorCode(error);
  if (!code) throw error;
  const isFull = ["ENOSPC", "EDQUOT", "EFBIG"].includes(code);
  const next = isFull ? "Free some disk space" : "Check that path and its permissions";
  return new UserError(messageOf(error), `${next}, and try again.`);
}

/** Runs a file operation that is allowed to fail; undefined if the system refused it. */
export function attempt<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (!errorCode(error)) throw error;
    return undefined;
  }
}
