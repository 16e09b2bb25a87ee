import { Document, isMap, isScalar, type Pair, visit } from "yaml";
import type { WrittenOptions } from "../config/options.ts";

/** A few words for the end of a tool's line. They stand among its options under this key. */
export const COMMENT = Symbol("comment");

export type Tools = Map<string, (WrittenOptions & { [COMMENT]?: string }) | false>;

/** What `init` is going to put into .tidyhook.yml. */
export interface NewConfig {
  exclude: string[];
  tools: Tools;
  packages?: string[];
}

/** What a reviewer would ask about. Each is explained where it first stands. */
const EXPLANATIONS: Readonly<Record<string, string>> = {
  "on-change: stage": "what it changes is committed",
  "on-change: keep": "a change to other files stays on disk, and stops the commit",
  "on-change: fail": "a change to any file stops the commit",
  "serial: true": "one call for all files",
  "timeout: 30m": "the default is 2 minutes",
  "format-lines: changed": "leaves old lines as they are",
  "findings: new": "old findings do not stop a commit",
  "cwd: .": "starts in this package",
};

export function configText({ exclude, tools, packages = [] }: NewConfig): string {
  const entries = [...tools].map(
    ([name, options]) =>
      [name, options && (Object.keys(options).length > 0 ? options : true)] as const,
  );
  const document = new Document(
    {
      ...(packages.length > 0 && { packages }),
      ...(exclude.length > 0 && { exclude }),
      tools: new Map(entries),
    },
    { aliasDuplicateObjects: false },
  );
  const explained = new Set<string>();
  visit(document, {
    // A script of several lines is readable only as a block.
    Seq: (_, node) => void (node.flow = !JSON.stringify(node).includes("\\n")),
    Map: (_, node) => void (node.flow = false),
    Pair(_, { key, value }) {
      const line = `${String(key)}: ${String(value)}`;
      if (!isScalar(value) || !EXPLANATIONS[line] || explained.has(line)) return;
      explained.add(line);
      value.comment = ` ${EXPLANATIONS[line]}`;
    },
  });
  const listed = document.get("tools");
  for (const pair of isMap(listed) ? listed.items : []) {
    const options = tools.get(String(pair.key));
    addComment(
      pair,
      options === false ? "otherwise a settings file would turn it on" : options?.[COMMENT],
    );
  }
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}

function addComment({ key, value }: Pair, comment: string | undefined): void {
  const node = isScalar(value) ? value : key;
  if (comment && isScalar(node)) node.comment = ` ${comment}`;
}
