const MAX_REMEMBERED = 2000;

/** The names of the files that a model has been shown. Storage knows a file only by a hash, which nobody wants to receive. */
export class FileNames {
  readonly #names = new Map<string, string | undefined>();

  learn(files: readonly { mediaUrl?: string | undefined; fileName?: string | undefined }[]): void {
    for (const { mediaUrl, fileName } of files) {
      if (mediaUrl === undefined) continue;
      this.#names.delete(mediaUrl);
      this.#names.set(mediaUrl, fileName);
    }
    for (const oldest of this.#names.keys()) {
      if (this.#names.size <= MAX_REMEMBERED) break;
      this.#names.delete(oldest);
    }
  }

  of(url: string): string | undefined {
    return this.#names.get(url);
  }

  /**
   * Takes the `MEDIA:` lines that name such files out of an answer. The host leaves a line in the text if its address is
   * plain http or private, as a company's storage often is.
   */
  takeFrom(text: string): { text: string; urls: string[] } {
    const urls: string[] = [];
    const rest = text.replace(
      /^[ \t]*MEDIA[:：][ \t]*[`"'<]?(https?:[^\s`"'>]+)[`"'>]?[ \t\r]*$/gim,
      (line, url: string) => (this.#names.has(url) && urls.push(url) ? "" : line),
    );
    return { text: urls.length > 0 ? rest.trim() : text, urls };
  }
}
