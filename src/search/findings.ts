import type { Shortfall } from "./caveats.ts";
import type { Document } from "./text/document.ts";

/** A message that is to be shown. Only a search by question judges its strength. */
export interface Found extends Document {
  isWeak?: boolean;
  /** The earlier messages that it takes its subject from, oldest first. */
  context?: Document[];
}

/** What either kind of search comes to. From here on, both are checked, quoted and paged in the same way. */
export interface Findings {
  /** What is left to give, best first. All of it has passed the asker's checks. */
  matches: Found[];
  /** How many there are in all pages, if that is known already. */
  total?: number;
  /** Set where fewer than the limit are worth giving. */
  pageSize?: number;
  shortfall: Shortfall;
  /** The cursor for going on once this many of them are given, if there is more. */
  cursorAfter: (count: number) => string | undefined;
  excerptOf: (text: string) => string;
  /** Where the match is in a file's passage. Absent for a search that does not look into files. */
  placeIn?: (text: string) => number;
  /** Whether a match is still one after an edit. If not, showing it would tell what its old text had. */
  survivesEdit: (texts: { before: string; after: string }) => boolean;
}
