import type { Ecosystem } from "./ecosystem.ts";
export const go: Ecosystem = {
  names: { "settings or data": /go\.(mod|work)/ },
  packages: { copiedIfSmall: /vendor/ },
  // golangci-lint's shared cache has the absolute paths of whichever checkout came first.
  variables: ({ caches }) => ({ GOLANGCI_LINT_CACHE: `${caches}/golangci-lint` }),
};
