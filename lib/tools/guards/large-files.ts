import fs from "node:fs";
import { bytes, option } from "../../config/values.ts";
import { blobSizes } from "../../git/blobs.ts";
import { isFile, Tree } from "../../git/tree.ts";
import { attempt } from "../../system/errors.ts";
import { onDisk } from "../../system/paths.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";
import { ownOptions } from "./guard.ts";

const options = {
  "max-size": option(bytes, "The size above which a new file is refused. Default: 500KiB."),
};

const kibibytes = (size: number): string => `${Math.ceil(size / 1024)} KiB`;

export const largeFiles: Tool = {
  name: "large-files",
  aliases: ["check-added-large-files", "FileSize"],
  summary: "refuses new files that are large and not in LFS",
  options,
  open: (context) => ({
    async check(changes, { tree, bases }) {
      const { repo, event } = context;
      const { "max-size": limit = 500 * 1024 } = ownOptions(options, context);
      // A plain `check` is about all files, and files that are committed already are not new.
      const committed =
        bases.length === 0 && !event && repo.head
          ? await Tree.ofCommit(repo, repo.head)
          : undefined;
      const moved = new Set(
        changes.filter(({ status }) => status === "deleted").map(({ before }) => before?.oid),
      );
      const added = changes
        .filter(
          (change) => change.status === "added" && isFile(change) && !committed?.has(change.path),
        )
        .map(({ path }) => ({ ...tree.entries.get(path), path }))
        .filter(({ oid }) => !oid || !moved.has(oid));
      // For a file in LFS, the blob is only a short pointer.
      const blobs = await blobSizes(
        repo,
        added.flatMap(({ oid, content }) => (content ? [] : (oid ?? []))),
      );
      const sizes = new Map(blobs.map(({ oid, size }) => [oid, size]));
      return added.flatMap(({ path, oid, content }): Finding[] => {
        const size =
          content?.size ??
          (oid ? sizes.get(oid) : attempt(() => fs.statSync(onDisk(repo.root, path)))?.size) ??
          0;
        if (size <= limit) return [];
        const message = `is a new file of ${kibibytes(size)}, more than ${kibibytes(limit)}`;
        return [
          {
            severity: "error",
            path,
            message,
            next: "Unstage it, put it into Git LFS, or raise `max-size` for large-files.",
          },
        ];
      });
    },
  }),
};
