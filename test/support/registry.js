import os from "node:os";

/** npm needs the machine's own settings to reach its registry, but not those of `npm test`. */
export function withRegistry(directory) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(npm_|GIT_(DIR|INDEX)|INIT_CWD)/.test(name),
  );
  const frugal = { npm_config_prefer_offline: "true", npm_config_audit: "false" };
  return directory.with({ ...Object.fromEntries(own), ...frugal, HOME: os.homedir() });
}
