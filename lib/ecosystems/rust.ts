import type { Ecosystem } from "./ecosystem.ts";
export const rust: Ecosystem = {
  names: { "settings or data": /rust-toolchain/ },
};
