/** One line of `tidyhook doctor`. */
export interface Check {
  subject: string;
  text: string;
  /** What the user should do. Only a check that failed has this. */
  fix?: string;
  /** A warning may point to a mistake, but does not make the check fail. */
  isWarning?: boolean;
}
