const FIXES = new Map([
  ["ENOSPC", "The disk is full: free some space"],
  ["EDQUOT", "The disk quota is used up: free some space"],
  ["EROFS", "The file system is read-only: choose another stateDir"],
  ["EACCES", "Let this user read and write there, or choose another stateDir"],
  ["EPERM", "Let this user read and write there, or choose another stateDir"],
  ["EISDIR", "A directory is in the file's place: move it away"],
]);

export function systemCode(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "unknown";
}

/** The cause and the fix, to follow the name of a state file that could not be used. */
export function explainDiskFault(cause: unknown): string {
  const code = systemCode(cause);
  return `(${code}). ${FIXES.get(code) ?? "Check that stateDir is a directory that this user can write to"}.`;
}
