import { z } from "zod";
import { missing } from "../formats/optional.ts";
import { Unreadable } from "../outcome.ts";

// clawpdf's own interface gives a page's text with no positions. Its engine carries all of PDFium's C interface, which
// does. That is not a documented part of it, so its version is pinned.

/** On an older Node, npm leaves the library out without a word. */
const MIN_NODE = 22;
const SCRATCH_BYTES = 64 * 1024;
/** PDFium's codes for a password, and for a kind of encryption that it lacks. */
const LOCKED = [4, 5];
const FORM_INFO_BYTES = 1024;

type Native = (...args: number[]) => number;
type Module = Record<`_${string}`, Native | undefined> & {
  HEAPU8: Uint8Array;
  wasmExports: { malloc: Native };
};

const engineSchema = z.object({
  module: z.custom<Module>((value) => value instanceof Object && "_FPDFText_GetLooseCharBox" in value),
});

/** One open document. Nothing is freed, since the whole engine is dropped with it. */
export class Pdfium {
  readonly #module: Module;
  readonly #functions = new Map<string, Native>();
  /** Where PDFium writes its answers. */
  readonly scratch: number;
  /** For a function that takes a pointer to each of four numbers. */
  readonly slots: readonly number[];
  readonly document: number;
  readonly form: number;

  static async open(bytes: Uint8Array): Promise<Pdfium> {
    // An optional dependency, so that a program that only wants the client need not install it.
    const library = await import("clawpdf").catch(() => {
      if (Number.parseInt(process.versions.node, 10) < MIN_NODE) throw new Unreadable("old_node");
      return missing("clawpdf")();
    });
    return new Pdfium(engineSchema.parse(await library.createEngine()).module, bytes);
  }

  private constructor(module: Module, bytes: Uint8Array) {
    this.#module = module;
    this.scratch = this.store(new Uint8Array(SCRATCH_BYTES));
    this.slots = [0, 4, 8, 12].map((offset) => this.scratch + offset);
    this.document = this.call("FPDF_LoadMemDocument", this.store(bytes), bytes.length, 0);
    if (!this.document) throw new Unreadable(LOCKED.includes(this.call("FPDF_GetLastError")) ? "encrypted" : "damaged");
    // The structure starts with its version, and needs none of its callbacks.
    const formInfo = this.store(new Uint8Array(FORM_INFO_BYTES).fill(2, 0, 1));
    this.form = this.call("FPDFDOC_InitFormFillEnvironment", this.document, formInfo);
  }

  store(bytes: Uint8Array): number {
    const address = this.#module.wasmExports.malloc(bytes.length);
    if (!address) throw new Unreadable("too_complex");
    this.#module.HEAPU8.set(bytes, address);
    return address;
  }

  call(name: string, ...args: number[]): number {
    let native = this.#functions.get(name);
    if (!native) {
      native = this.#module[`_${name}`];
      if (!native) throw new Error(`PDFium has no ${name}.`);
      this.#functions.set(name, native);
    }
    return native(...args);
  }

  /** These views of the scratch space hold only until the next call. */
  floats(count: number): Float32Array {
    return new Float32Array(this.#module.HEAPU8.buffer, this.scratch, count);
  }

  doubles(count: number): Float64Array {
    return new Float64Array(this.#module.HEAPU8.buffer, this.scratch, count);
  }

  integers(count: number): Uint32Array {
    return new Uint32Array(this.#module.HEAPU8.buffer, this.scratch, count);
  }

  /** Calls a function whose last arguments are a buffer and its size, and which answers with the size that it needs. */
  string(name: string, args: number[], encoding: "utf16le" | "utf8" = "utf16le"): string {
    const size = this.call(name, ...args, 0, 0);
    const address = size > SCRATCH_BYTES ? this.store(new Uint8Array(size)) : this.scratch;
    this.call(name, ...args, address, size);
    return Buffer.from(this.#module.HEAPU8.buffer, address, size).toString(encoding).replaceAll("\0", "");
  }
}
