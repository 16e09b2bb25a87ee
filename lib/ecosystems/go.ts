import type { Ecosystem } from "./ecosystem.ts";
export const go: Ecosystem = {
  names: { "settings or data": /go\.(mod|work)/ },
  packages: { copiedIfSmall: /vendor/ },
};
