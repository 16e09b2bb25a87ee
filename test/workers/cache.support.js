export const CACHE = ".git/tidyhook/cache";

/** The patch, and the requests that were not answered from the cache. */
export function check(repo, ...flags) {
  const { stdout, stderr } = repo.tidyhook("check", "--diff", "--verbose", ...flags);
  return { patch: stdout, asked: stderr.match(/(?<=\)' )(format|inspect|perltidy) \S+$/gm) ?? [] };
}
