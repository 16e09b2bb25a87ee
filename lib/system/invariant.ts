/** For a value that earlier code guarantees. A missing value is a bug, and must not be written anywhere. */
export function present<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`${what} is missing`);
  return value;
}
