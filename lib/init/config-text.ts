import { Document, isMap, isSeq, visit } from "yaml";
import type { Tools } from "./assemble.ts";

/** What `init` is going to put into .tidyhook.yml. */
export interface NewConfig {
  exclude: string[];
  tools: Tools;
}

export function configText({ exclude, tools }: NewConfig): string {
  const entries = [...tools].map(
    ([name, options]) =>
      [name, options && (Object.keys(options).length > 0 ? options : true)] as const,
  );
  const document = new Document(
    { ...(exclude.length > 0 && { exclude }), tools: new Map(entries) },
    { aliasDuplicateObjects: false },
  );
  visit(document, (_, node) => {
    // A script of several lines is readable only as a block.
    if (isSeq(node)) node.flow = !JSON.stringify(node).includes("\\n");
    else if (isMap(node)) node.flow = false;
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
