/**
 * Messages spell our commands as `tidyhook NAME`. This module turns the commands into what works in the
 * user's shell.
 */
import { once } from "../system/once.ts";

let command = (): string => "tidyhook";

/** `find` is called only if a message needs it. */
export function setOwnCommand(find: () => string): void {
  command = once(find);
}

export const ownCommand = (): string => command();

export const withOwnCommand = (text: string): string =>
  text.replace(/(?<=`)tidyhook(?= [a-z-])/g, ownCommand);
