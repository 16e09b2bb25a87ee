import tmp from "tmp-promise";

/** A new directory in `parent` that only this user can open. The caller removes it. */
export function makeTempDirectory(parent: string, prefix: string): string {
  return tmp.dirSync({ tmpdir: parent, template: `${prefix}XXXXXX`, mode: 0o700, keep: true }).name;
}
