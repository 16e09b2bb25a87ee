/** Undefined if the work has not ended in time. The caller has to stop the work. */
export function withTimeLimit<T extends object>(
  milliseconds: number,
  work: Promise<T>,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, milliseconds, undefined);
    void work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
