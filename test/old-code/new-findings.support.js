import { COUNT } from "../support/ahead.js";
import { shell } from "../support/repository.js";

const GREP = `${COUNT}; ! grep -Hno 'bad [a-z]*' "$@"`;
export const words = (options) => ({
  words: { lint: shell(GREP), include: "*.txt", findings: "new", ...options },
});
export const OLD = "one\nbad old\ntwo\nthree\n";
export const places = ({ output }) => output.match(/\w+\.(txt|ts|js):\d+/g) ?? [];
