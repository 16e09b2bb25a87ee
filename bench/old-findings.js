// What `findings: new` costs in a project that always has old findings.
import { Contender } from "./contenders.js";
import { median, ms } from "./figures.js";
import * as setUps from "./set-ups.js";
import { rxjs, rxjsEdits } from "./sources.js";

const ROUNDS = 11;
const OLD_ERROR = 'const old: number = "" as any as string;\n';

/** The plain run has the same findings, and passes by `on-fail: warn`. */
function againstPlainRun(setUp, name, options, filesOf) {
  const withError = (files) => files.map(([path, text]) => [path, OLD_ERROR + text]);
  const repos = [{ "on-fail": "warn" }, { findings: "new", "on-warn": "fail" }].map((more) => {
    const tools = { prettier: false, [name]: { ...options, ...more } };
    const config = JSON.stringify({ tools });
    const operators = withError(rxjs().filter(([path]) => path.includes("/operators/")));
    return new Contender("cold", setUp, [...rxjs(), ...operators, [".tidyhook.yml", config]]);
  });
  const times = [[], []];
  for (let round = 0; round <= ROUNDS; round++)
    for (const i of round % 2 ? [0, 1] : [1, 0]) {
      repos[i].stage(withError(filesOf(round)));
      const time = repos[i].commit();
      if (round > 0) times[i].push(time);
    }
  for (const repo of repos) repo.remove();
  const ratio = median(times[1].map((time, i) => time / times[0][i]));
  return `${ms(times[0])} plain, ${ms(times[1])} with findings: new (${ratio.toFixed(2)}×)`;
}

export function oldFindings() {
  const otherFiles = rxjsEdits();
  const sameFiles = (round) => otherFiles(0).map(([path, text]) => [path, `${text}// ${round}\n`]);
  return [
    `tsc ${againstPlainRun(setUps.tsc, "tsc", { run: ["tsc"] }, otherFiles)}`,
    `ESLint on the same files ${againstPlainRun(setUps.eslint, "eslint", {}, sameFiles)}`,
    `ESLint on other files ${againstPlainRun(setUps.eslint, "eslint", {}, otherFiles)}`,
  ];
}
