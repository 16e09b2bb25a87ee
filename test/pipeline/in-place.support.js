import { shell } from "../support/repository.js";

export const IS_REAL = '[ "$PWD" = "$TIDYHOOK_ROOT" ]';
export const inPlace = (tool) => ({ include: "*.js", "in-place": true, ...tool });
export const rename = (before = "true") =>
  inPlace({ fix: shell(`${before} && sed -i s/old/fresh/ "$@"`) });
