// What a team has in its repository: the commands of its hook, and their settings.
const BIN = "node_modules/.bin";
const PRETTIER = `${BIN}/prettier --write {files}`;
const tools = (config) => ({ ".tidyhook.yml": JSON.stringify({ tools: config }) });

export const plain = {
  commands: { "*.js": [PRETTIER], "*.pm": ["perltidy -b -bext=/ {files}"] },
  files: { ".prettierrc": "{}\n", ".perltidyrc": "" },
};

/** The command costs next to nothing, so all of the time is the runner's own. */
export const fixCommand = {
  commands: { "*.txt": ["sed -i s/Round/Turn/ {files}"] },
  files: tools({ turn: { fix: ["sed", "-i", "s/Round/Turn/"], include: "*.txt" } }),
};

const TYPESCRIPT = {
  "package.json": '{ "name": "bench", "private": true }\n',
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      strict: true,
      noEmit: true,
      incremental: true,
      skipLibCheck: true,
      target: "es2022",
      module: "esnext",
      moduleResolution: "bundler",
      lib: ["esnext", "dom"],
      types: [],
    },
    include: ["src"],
  }),
};

/** Every rule runs, but as a warning: rxjs was not written to them, and the commit has to pass. */
const eslintConfig = (rules, parserOptions) => `
import typescript from "typescript-eslint";
const asWarning = ([rule, level]) => [rule, level === "error" ? "warn" : level];
export default [
  ...typescript.configs.${rules}.map((config) => ({
    ...config,
    rules: Object.fromEntries(Object.entries(config.rules ?? {}).map(asWarning)),
  })),
  { languageOptions: { parserOptions: ${JSON.stringify(parserOptions)} } },
];
`;

const withEslint = (rules, parserOptions = {}) => ({
  commands: { "*.ts": [`${BIN}/eslint --fix {files}`, PRETTIER] },
  files: {
    ...TYPESCRIPT,
    ...tools({ eslint: true, prettier: true }),
    ".prettierrc": "{}\n",
    "eslint.config.mjs": eslintConfig(rules, parserOptions),
  },
});

export const eslint = withEslint("recommended");
export const eslintTyped = withEslint("recommendedTypeChecked", { projectService: true });

export const prettierPlugin = {
  commands: { "*.ts": [PRETTIER] },
  files: {
    ...TYPESCRIPT,
    "prettier.config.mjs": 'export default { plugins: ["prettier-plugin-packagejson"] };\n',
  },
};

export const tsc = {
  commands: { "*.ts": [PRETTIER, `${BIN}/tsc`] },
  files: {
    ...TYPESCRIPT,
    ...tools({ prettier: true, tsc: { run: ["tsc"], include: "*.ts" } }),
    ".prettierrc": "{}\n",
  },
};

/** lefthook gets the native program, which is the quickest way to call it. */
export const biome = {
  commands: { "*.ts": [`${BIN}/biome check --write {files}`] },
  native: [`${BIN}/biome`, `node_modules/@biomejs/cli-${process.platform}-${process.arch}/biome`],
  files: {
    ...TYPESCRIPT,
    ...tools({ biome: true }),
    "biome.json": JSON.stringify({
      linter: { rules: { preset: "none", style: { useConst: "warn" } } },
    }),
  },
};
