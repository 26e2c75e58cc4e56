// The index stores these as a message's text, so a change needs a new format. Its worker thread imports this file.

export const REVOKED_TEXT = "";

/** For a message that has no words, such as a picture. */
export const WORDLESS_TEXT = " ";
