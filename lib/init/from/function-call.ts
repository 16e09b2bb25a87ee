/** A function of a lint-staged config that cannot be written as a command is called on each commit. */

/** `config` is its path from where the command starts. `index` is its place among the commands of `glob`. */
export function callOfFunction(config: string, glob: string, index: number): string[] {
  const target = config.includes("vite.config.") ? "{ staged: config }" : "config";
  const code = String.raw`const { default: ${target} } = await import(${JSON.stringify(`./${config}`)});
const task = [config[${JSON.stringify(glob)}] ?? config].flat(3)[${index}];
const names = process.argv.slice(1).map((name) => path.resolve(name));
for (const line of [await task(names)].flat()) {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const [program, ...args] = words.map((word) => word.replace(/^(["'])(.*)\1$/s, "$2"));
  const result = program && child_process.spawnSync(program, args, { stdio: "inherit" });
  if (result?.error) console.error(result.error.message);
  if (result && result.status !== 0) process.exit(1);
}`;
  const imports = 'import child_process from "node:child_process";\nimport path from "node:path";';
  return ["node", "--input-type=module", "-e", `${imports}\n${code}`, "{files}"];
}
