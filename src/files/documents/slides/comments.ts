import { paragraphsOf } from "../drawing/text-body.ts";
import { commentBy, inline, oneLine } from "../markup/blocks.ts";
import { attributeOf, child, descendants, type Element, elementsNamed } from "../markup/elements.ts";
import type { Part } from "../markup/part.ts";

/** By the id of the shape that they are about. Those on the slide as a whole have none. */
export type Comments = Map<string | undefined, string[]>;
export type Authors = Map<string | undefined, string | undefined>;

/** PowerPoint has an older and a newer kind of comment, each with its own list of authors. */
export function authorsOf(main: Part): Authors {
  const authors = ["commentAuthors", "authors"].flatMap((kind) =>
    elementsNamed(main.openKind(kind)?.xml ?? "", "cmAuthor", "author"),
  );
  return new Map(authors.map((author) => [attributeOf(author, "id"), attributeOf(author, "name")]));
}

export function commentsOn(slide: Part, authors: Authors): Comments {
  const comments: Comments = new Map();
  for (const part of slide.linksOfKind("comments").flatMap((link) => slide.open(link) ?? [])) {
    const written = (comment: Element): string => {
      const text = oneLine(child(comment, "text")?.text ?? inline(paragraphsOf(child(comment, "txBody"), part)));
      const state = attributeOf(comment, "status") === "resolved" ? " (resolved)" : "";
      const line = commentBy(authors.get(attributeOf(comment, "authorId")), text + state);
      part.findings.spend(line.length);
      return line;
    };
    for (const comment of elementsNamed(part.xml, "cm")) {
      const shape = attributeOf(descendants(comment, "spMk", "picMk", "graphicFrameMk").at(-1), "id");
      const lines = comments.get(shape) ?? [];
      for (const it of [comment, ...descendants(comment, "reply")]) lines.push(written(it));
      comments.set(shape, lines);
    }
  }
  return comments;
}
