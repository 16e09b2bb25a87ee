import fs from "node:fs";
import { askWorker } from "../../exec/ask-worker.ts";
import { shippedFile } from "../../system/build.ts";
import { digest } from "../../system/hash.ts";
import { once } from "../../system/once.ts";
import { baseName } from "../../system/paths.ts";
import { stampOf } from "../../system/stamp.ts";
import type { Candidate, ToolContext } from "../../tool/tool.ts";
import type { WorkerKind } from "../../workers/start.ts";
import type { PrettierReplies } from "./worker.ts";

/** One installed prettier, with no plugins. */
export class Installation {
  readonly worker: WorkerKind;

  constructor(
    private readonly context: ToolContext,
    private readonly copy: string,
  ) {
    this.worker = {
      spec: { thread: shippedFile("prettier-worker.cjs") },
      identity: identityOf(copy),
    };
  }

  /** False only if prettier is certain to find no parser. A cached answer saves loading prettier. */
  async mayKnow({ path, shebang }: Candidate): Promise<boolean> {
    const name = baseName(path).toLowerCase();
    // Prettier reads the first line only if the name has no dot.
    if (!this.worker.identity || (shebang && !name.includes("."))) return true;
    return (await this.endings()).some((ending) => name.endsWith(ending));
  }

  private readonly endings = once(async () => {
    const [status, ...endings] = await askWorker<PrettierReplies["languages"]>(this.context, {
      program: "prettier",
      worker: this.worker,
      request: ["languages", JSON.stringify({ copy: this.copy })],
      dependsOn: [],
    });
    return status === "ok" ? endings.map(String) : [""];
  });
}

/**
 * Changes when any file of prettier's code changes, even by a patch. Undefined for 2.x, which loads plugins
 * automatically.
 */
function identityOf(copy: string): string | undefined {
  if (!fs.existsSync(`${copy}/index.mjs`)) return undefined;
  const stamps = [copy, `${copy}/plugins`]
    .flatMap((directory) => fs.readdirSync(directory).map((name) => `${directory}/${name}`))
    .filter((file) => /\.(mjs|json)$/.test(file))
    .map(stampOf);
  return digest(process.version, copy, ...stamps);
}
