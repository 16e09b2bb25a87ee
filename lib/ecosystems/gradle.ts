import type { Ecosystem } from "./ecosystem.ts";
export const gradle: Ecosystem = {
  names: { cache: /\.gradle/ },
};
