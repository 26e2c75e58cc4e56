// The search index's worker thread imports this file, so it imports nothing itself.

/** A message that is addressed to some members is shown if it names every viewer, and never if there are none. */
export function isAddressedTo(viewers: readonly string[], visibles: readonly string[] | undefined): boolean {
  return !visibles?.length || (viewers.length > 0 && viewers.every((uid) => visibles.includes(uid)));
}
