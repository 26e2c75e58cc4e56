// About one common Chinese character in six has GBK bytes that are also a UTF-8 letter, so a file with a name or two
// can be valid UTF-8 by accident. Read that way, its letters make no word of any language.

/** With more characters than this outside ASCII, an accident is out of the question. */
const MAX_CHARACTERS = 200;

const SCRIPTS = ["Latin", "Greek", "Cyrillic", "Armenian", "Hebrew"].map((name) => new RegExp(`\\p{sc=${name}}`, "u"));
/** Letters that words are commonly made of, and those that stand alone in formulas. */
const EVERYDAY = /[ªµºÀ-ſơưƯΑ-Ωά-ία-ώϵϱЀ-џүұөԱ-Ֆա-ևא-ת]/;
/** Greek and Cyrillic letters that are archaic, or nearly so. */
const RARE = /[ΰϠ-ϰϲ-ϴ϶-ϿѠ-ѿԀ-ԯͰ-ͽ]/;
const SIGNS = /^[\u00a1-\u00bf×÷]+$/;

function isNonsense(run: string, isInLatinWord: boolean): boolean {
  const scripts = SCRIPTS.filter((script) => script.test(run));
  if (scripts.length > 1 || /\p{Cn}/u.test(run)) return true;
  if (isInLatinWord || SIGNS.test(run)) return false;
  // Units such as μΩ do have a capital after a small letter.
  const hasLateCapital = /\p{Ll}\p{Lu}/u.test(run) && !/^μ\p{Lu}$/u.test(run);
  const hasStraySign = /\p{L}[¢-©¬¯±¶¸¼-¾]|[¢-¨¬¯¶¸]\p{L}/u.test(run);
  return /^\p{M}/u.test(run) || hasLateCapital || hasStraySign || RARE.test(run) || !EVERYDAY.test(run);
}

/** `text` is the bytes read as UTF-8. */
export function isChineseByAccident(bytes: Uint8Array, text: string): boolean {
  const count = bytes.length - text.length;
  if (count === 0 || count > MAX_CHARACTERS) return false;
  // Real Greek, Cyrillic or Hebrew of any length has bytes outside those of the common characters.
  if (bytes.some((byte) => (byte >= 0x80 && byte <= 0xa0) || byte > 0xd7)) return false;
  const runs = [...text.matchAll(/[\u0080-\u07ff]+/g)];
  const nonsense = runs.filter(({ 0: run, index }) =>
    isNonsense(run, /[a-z]/i.test(`${text[index - 1] ?? ""}${text[index + run.length] ?? ""}`)),
  );
  return nonsense.length * 2 >= runs.length;
}
