import { Screen } from "../report/screen.ts";

export const stdout = new Screen(process, "stdout");
export const stderr = new Screen(process, "stderr");
