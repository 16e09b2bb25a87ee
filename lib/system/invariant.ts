/** For a value that the code before has made sure of. Its absence is a bug, and must not be written anywhere. */
export function present<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`${what} is missing`);
  return value;
}
