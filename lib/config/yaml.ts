import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
} from "yaml";
import { messageOf, UserError } from "../system/errors.ts";

export interface Yaml {
  data: unknown;
  /** The line of the deepest of `keys` that the text has. */
  lineOf(keys: readonly unknown[]): number;
}

export function parseYaml(path: string, text: string): Yaml {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    merge: true,
    prettyErrors: false,
    logLevel: "error",
  });
  const lineAt = (offset = 0): number => Math.max(1, lineCounter.linePos(offset).line);
  const fail = (cause: string, next: string, offset?: number): never => {
    throw new UserError(cause, next, { path, line: lineAt(offset) });
  };

  const oddSpace = oddSpaceIn(document, text);
  if (oddSpace !== undefined)
    fail(
      "has a no-break space, or another that YAML does not take for a space",
      "Type it again as a plain space. Such spaces come with text that is copied from a web page.",
      oddSpace,
    );
  visit(document, {
    Alias(_, { source, range }) {
      if (text.includes(`&${source}`)) return;
      fail(`YAML reads *${source} as an alias`, `Put a glob in quotes: "*${source}".`, range?.[0]);
    },
    Node(_, { tag, range }) {
      if (tag && /^![^!]/.test(tag))
        fail(`YAML reads ${tag} as a tag`, `Put it in quotes: "${tag}".`, range?.[0]);
    },
    Map(_, { range }) {
      const placeholder = /^\{(files?|args)\}/.exec(text.slice(range?.[0], range?.[1]))?.[0];
      if (!placeholder) return;
      fail(`YAML reads ${placeholder} as a map`, `Put it in quotes: "${placeholder}".`, range?.[0]);
    },
  });
  const [error] = document.errors;
  const scoped = error && /^@[^\s,\]]+/.exec(text.slice(error.pos[0]))?.[0];
  if (scoped)
    fail(`YAML does not take ${scoped} as it is`, `Put it in quotes: "${scoped}".`, error.pos[0]);
  if (error)
    fail(
      `is not valid YAML: ${error.message}`,
      "Correct that line, and stage the file.",
      error.pos[0],
    );

  keepSpelling(document);
  let data: unknown;
  try {
    data = document.toJS({ maxAliasCount: 1000 });
  } catch (cause) {
    fail(
      `its aliases cannot be expanded: ${messageOf(cause)}`,
      "Write the settings out, with fewer aliases.",
    );
  }
  return { data, lineOf: (keys) => lineAt(offsetOf(document.contents, keys)) };
}

const FREE_TEXT = [
  "description",
  "install-hint",
  "patterns",
  "ignore-messages",
  "include-regex",
  "exclude-regex",
];
const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u205f\u3000]/;

/** The offset of an odd space where YAML needs a plain space. Within a text, an odd space may be intended. */
function oddSpaceIn(document: Document, text: string): number | undefined {
  const odd = ODD_SPACE.source;
  const misplaced = new RegExp(`(?<=^|\\n *|:|^-)${odd}|${odd}(?=$|#)`);
  let offset: number | undefined;
  visit(document, {
    Pair: (_, { key }) => (FREE_TEXT.includes(String(key)) ? visit.SKIP : undefined),
    Scalar(_, { type, range }) {
      const at = range && type === "PLAIN" ? text.slice(range[0], range[1]).search(misplaced) : -1;
      if (range && at >= 0) offset ??= range[0] + at;
    },
  });
  if (offset !== undefined || document.errors.length === 0) return offset;
  const anywhere = text
    .replace(/(^|\s)#.*/g, (comment) => " ".repeat(comment.length))
    .search(ODD_SPACE);
  return anywhere < 0 ? undefined : anywhere;
}

/** `3.10` in a command, a variable, a version or a branch must not turn into the number 3.1. */
function keepSpelling(document: Document): void {
  visit(document, {
    Pair(_, { key, value }, ancestors) {
      const name = isScalar(key) ? key.value : undefined;
      const isName = (name === "version" || name === "branches") && ancestors.length > 2;
      const inEnv = name === "env" && isMap(value) ? value.items.map((pair) => pair.value) : [];
      for (const node of isSeq(value) ? value.items : isName ? [value] : inEnv) {
        if (isScalar(node) && node.value !== null && node.source !== undefined)
          node.value = node.source;
      }
    },
  });
}

function offsetOf(node: unknown, [key, ...rest]: readonly unknown[]): number | undefined {
  if (isSeq(node) && typeof key === "number") {
    const item = node.items[key];
    return isNode(item) ? item.range?.[0] : undefined;
  }
  const pair = isMap(node) ? node.items.find((item) => String(item.key) === key) : undefined;
  return pair && isNode(pair.key) ? (offsetOf(pair.value, rest) ?? pair.key.range?.[0]) : undefined;
}
