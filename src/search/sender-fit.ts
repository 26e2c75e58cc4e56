import {
  distanceFrom,
  hasName,
  isChinese,
  isSameName,
  isTurnedName,
  nameSpeller,
  type SpelledName,
} from "../util/near-names.ts";
import { fold, isInsideWord } from "./text/tokens.ts";

/** How closely a person fits what `from` says. Lower is closer. */
export const Fit = {
  UID: 0,
  NAME: 1,
  UID_IN_OTHER_CASE: 2,
  /** `wei.chen` for Wei Chen. */
  SAME_LETTERS: 3,
  /** `Wei` for Wei Chen. */
  WORDS: 4,
  /** `Li Wei` for 李伟, and back. */
  OTHER_SCRIPT: 5,
  /** `Chen Wei` for Wei Chen. */
  OTHER_ORDER: 6,
  /** `Colin` for colinclark. */
  PART: 7,
  /** `Xiaoming` for 王小明. */
  PART_SPELLED_OTHERWISE: 8,
  /** 老王 for 王建国. The loosest that is taken. */
  TITLED: 9,
  /** 老王 for Tony Wang, who may be a 汪. The loosest that is named beside the one who was taken. */
  TITLED_PERHAPS: 10,
  /** With the distance added: only worth suggesting. */
  NEAR: 11,
} as const;

const TITLES =
  "副?总监?|副?经理|副?主任|老师|老板|先生|女士|小姐|博士|教授|医生|律师|同学|师傅|部长|组长|[哥姐叔姨工董]";
const TITLED = new RegExp(
  `^(?:[老小阿大](?=\\p{sc=Han}{1,2}$)|(?:mrs?|ms|miss|dr|prof|lao|xiao)(?:\\. ?| ))(.+)$|^(.+?)(?:${TITLES})$`,
  "u",
);

function hasAsWords(name: string, wanted: string): boolean {
  for (let at = name.indexOf(wanted); at >= 0; at = name.indexOf(wanted, at + 1)) {
    if (!isInsideWord(name, at) && !isInsideWord(name, at + wanted.length)) return true;
  }
  return false;
}

/** `bare` is what is left without a title: as a rule a surname, which comes first in Chinese. */
function titledFit(name: SpelledName, bare: SpelledName): number {
  const written = bare.words.join("");
  if (written === "") return Infinity;
  const isCalled = (word: string): boolean => (isChinese(word) ? word.startsWith(written) : word === written);
  // In 产品部-王建国 the name is the last word, and in 王建国（产品部） the first.
  if (name.words.some(isCalled) || (bare.written.length > 1 && isSameName(name, bare))) return Fit.TITLED;
  const sounds = bare.spoken.map((units) => units.join(""));
  const mayBeCalled =
    name.words.some((word) => word.includes(written) && isChinese(word)) ||
    name.words.some((word) => sounds.includes(word)) ||
    name.spoken.some((units) => units[0] === written);
  return mayBeCalled ? Fit.TITLED_PERHAPS : Infinity;
}

export type Fitter = (person: { uid: string; name: string }) => number;

function remembering(fitOf: (name: string) => number): (name: string) => number {
  const known = new Map<string, number>();
  return (name) => known.get(name) ?? known.set(name, fitOf(name)).get(name) ?? Infinity;
}

/** Gives each person's `Fit` to the text, down to `TITLED_PERHAPS`, and Infinity for the rest. */
export function fitTo(text: string): Fitter {
  const spell = nameSpeller();
  const wanted = fold(text).trim();
  const spelled = spell(wanted);
  const [, afterTitle, bare = afterTitle] = TITLED.exec(wanted) ?? [];
  const untitled = bare === undefined ? undefined : spell(bare);
  const ofName = remembering((given) => {
    const folded = fold(given).trim();
    if (folded === wanted) return Fit.NAME;
    const name = spell(folded);
    const isSame = isSameName(name, spelled);
    if (isSame && name.spoken.length > 0 === spelled.spoken.length > 0) return Fit.SAME_LETTERS;
    if (hasAsWords(folded, wanted)) return Fit.WORDS;
    if (isSame) return Fit.OTHER_SCRIPT;
    if (isTurnedName(name, spelled)) return Fit.OTHER_ORDER;
    if (folded.includes(wanted)) return Fit.PART;
    if (hasName(name, spelled)) return Fit.PART_SPELLED_OTHERWISE;
    return untitled ? titledFit(name, untitled) : Infinity;
  });
  return ({ uid, name }) => {
    if (uid === text) return Fit.UID;
    return Math.min(ofName(name), uid.toLowerCase() === wanted ? Fit.UID_IN_OTHER_CASE : Infinity);
  };
}

/** The server's own uids are 32 hex digits, which nobody misspells a name into. */
const MAX_READABLE_UID = 24;

/** Gives `Fit.NEAR` and more for a person whose name or uid is near the text. It costs several times what `fitTo` does. */
export function nearnessTo(text: string): Fitter {
  const spell = nameSpeller();
  const distanceOf = distanceFrom(spell(fold(text)));
  const ofName = remembering((name) => Fit.NEAR + distanceOf(spell(fold(name))));
  return ({ uid, name }) => Math.min(ofName(name), uid.length > MAX_READABLE_UID ? Infinity : ofName(uid));
}
