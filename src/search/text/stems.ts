import { stem } from "porter2";

/** Each word with its forms that no rule leads back to it. "When did Ann go?" is answered with "I went". */
const IRREGULAR = `become became, begin began begun, break broke broken, bring brought, build built, buy bought,
  catch caught, child children, choose chose chosen, come came, draw drew drawn, drive drove driven, eat ate eaten,
  fall fell fallen, feel felt, find found, fly flew flown, forget forgot forgotten, get got gotten, give gave given,
  go went gone, grow grew grown, hear heard, hold held, keep kept, know knew known, lead led, leave left, lose lost,
  make made, man men, meet met, pay paid, person people, ride rode, run ran, say said, see saw seen, sell sold,
  send sent, sing sang sung, sit sat, sleep slept, speak spoke spoken, spend spent, steal stole stolen,
  take took taken, teach taught, tell told, think thought, throw threw thrown, wear wore worn, win won, woman women,
  write wrote written`;

const BASE_FORMS = new Map(
  IRREGULAR.split(",").flatMap((entry) => {
    const [base = "", ...forms] = entry.trim().split(" ");
    return forms.map((form) => [form, base] as const);
  }),
);

/** Cuts each English word in a text of tokens to its stem, so that `decided` and `decides` are one term. */
export function stemmed(tokens: string): string {
  return tokens.replace(/[a-z]{3,40}/g, (word) => stem(BASE_FORMS.get(word) ?? word));
}
