import { endings, named, type Preset } from "./preset.ts";
export const buf: Preset = {
  name: "buf",
  summary: "formats Protocol Buffers",
  kind: "formatter",
  files: { include: endings("proto") },
  install: { npm: "@bufbuild/buf" },
  oldestVersion: "1.32",
  npmPackage: "@bufbuild/buf",
  settings: { ...named("buf.yaml"), ...named("buf.work.yaml") },
  // A file that is named as the input would be formatted even if buf.yaml excludes it.
  fix: ["format", "--write", '--path="{file}"'],
  pattern: /^(?:Failure: )?(?<path>.+?):(?<line>\d+):(?<column>\d+): ?(?<message>(?<syntax>.).*)/gm,
  allIgnored: /no \.proto files were targeted/,
  tree: true,
  byHand: { start: "buf format", writes: "-w|--write" },
};
