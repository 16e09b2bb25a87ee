/** For work that may never be needed, and must not be done twice. */
export function once<T extends object | string>(work: () => T): () => T {
  let result: T | undefined;
  return () => (result ??= work());
}
