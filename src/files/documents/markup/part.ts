import type { Display } from "../../sheets/shown.ts";
import { type Link, linksOf } from "../office-parts.ts";
import type { Zip } from "../zip.ts";
import type { Findings } from "./findings.ts";

/** What all the parts of one file share while it is read. */
export interface Reading {
  zip: Zip;
  findings: Findings;
  /** Shows the numbers in charts. */
  display: Display;
}

/** One XML file inside an Office file, with its links to others. */
export class Part {
  readonly reading: Reading;
  readonly findings: Findings;
  readonly xml: string;
  readonly #links: Map<string | undefined, Link>;

  constructor(reading: Reading, path: string, xml: string) {
    this.reading = reading;
    this.findings = reading.findings;
    this.xml = xml;
    this.#links = new Map(linksOf(reading.zip, path).map((link) => [link.id, link]));
  }

  link(id: string | undefined): Link | undefined {
    return id === undefined ? undefined : this.#links.get(id);
  }

  linksOfKind(kind: string): Link[] {
    return [...this.#links.values()].filter((link) => link.kind === kind);
  }

  /** A part that is missing is counted, so that its text never passes for none. */
  open(link: Link | undefined): Part | undefined {
    const xml = link && this.reading.zip.read(link.path);
    if (link && xml !== undefined) return new Part(this.reading, link.path, xml);
    this.findings.omit("part");
    return undefined;
  }

  /** For a kind of part that a file need not have. */
  openKind(kind: string): Part | undefined {
    const [link] = this.linksOfKind(kind);
    return link && this.open(link);
  }
}
