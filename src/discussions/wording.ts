import { withShortMarkRuns } from "../util/text.ts";

// What a message's own words tell of its part in a discussion, in English and Chinese.

/** Only the start and the end of a long text are looked at. */
const LOOKED_AT = 300;
/** A Chinese word has about this many characters. */
const CHARACTERS_PER_WORD = 1.5;
const BRIEF_WORDS = 3;

const LINK = /(?:https?:\/\/|www\.)[!-~]+/g;
const CODE = /```[^]*?```|`[^`\n]*`/g;
/** A mention under a name that is not known. Chinese goes on after one with no space, so only a name's usual length is taken. */
const MENTION = /(?<![a-z\d])@(?:[\w.-]{1,40}|\p{sc=Han}{1,3})/gu;
const LATIN_WORD = /(?:[^\P{L}\p{sc=Han}]|\d)+(?:'[a-z]+)?/gu;
const HAN_RUN = /\p{sc=Han}+/gu;

/** Not the sign in `a?b`, which is code or an address. */
const QUESTION_MARK = /\?(?![a-z\d_]+=|\.[a-z])/;
const ASKS_IN_ENGLISH =
  /^\W*(?:(?:hi|hello|hey|all|guys|team|so)\W+){0,2}(?:(?:does |do |can |could |has |is )?(?:any|some)(?:one|body) (?:here )?(?:know|have|help|seen|tell)|(?:how|where|when|what|why) (?:do|does|can|should) (?:i|we)|(?:can|could|would) (?:you|we|(?:any|some)(?:one|body))|who (?:knows|owns|can))\b/;
/** In these, a question word asks nothing: "nothing much", "whoever", "I know why". */
const ASKS_NOTHING = new RegExp(
  [
    "[没沒不][有是]?(?:什[么麼]|啥|怎[么麼]|多少|多久|[几幾])",
    "(?:什[么麼]|啥|[谁誰]|哪[里裡儿兒个個些]?|怎[么麼][样樣]?|多少).{0,2}[都也]",
    "(?:[无無不][论論]|不管|(?<![人谁誰]|知不)(?:知道|明白|清楚|告诉|告訴|解释|说明|決定|决定)|看看|取决于|这就是|這就是)[^,.;!。]*",
    "什[么麼]的|哪怕|[几幾]乎|[好十这這前了][几幾]|多少有|怎[么麼]说呢",
  ].join("|"),
  "g",
);
const ASKS_IN_CHINESE =
  /(?:[吗嗎]|(?<![这這那什怎多要])[么麼]|(?<=[了好有到完])[没沒]有?)[呀啊]?(?=$|[\s,.!~。…])|[请請][教问問]|求助|想[问問]/;
/** These also occur in statements, so they count only in a short message that does not end like one. */
const MAY_ASK_IN_CHINESE = new RegExp(
  [
    "[问問](?:一?下|[个個])|有[没沒]有|是否|能否|可否",
    String.raw`(\p{sc=Han})不\1`,
    "什[么麼]|啥|怎[么麼样樣]|咋|如何|[为為]何|[谁誰]|哪|多少|多久|[几幾][点點号號天个個时時月]|[周期][几幾]",
    String.raw`(?:^|[\s,])那?[^\s,.。在还還正着著才]{1,6}呢$`,
  ].join("|"),
  "u",
);
const MAX_SHORT_LENGTH = 50;
const TO_ALL =
  /\b(?:any|some|every)(?:one|body)\b|\b(?:guys|folks)\b|大家|各位|有人|有[谁誰]|[谁誰]能|哪位|[请請][问問教]/;
const GREETS =
  /^\W*(?:hi|hello|hey|morning|good (?:morning|afternoon|evening)|fyi|btw)\b|^(?:大家好|你好|各位|早上好|通知|另外|对了)/;
const GOES_ON =
  /^(?:yes|yeah|yep|yup|no|nope|ok|okay|sure|thanks|thank|thx|oh|ah|hmm+|well|lol|right|and|but|or|so|then|because|it|it's|its|that|that's|they|you|you're|your|try|just|maybe|probably|also|same|agreed|done|\d+$)\b|^(?:\+1|是的|[对對]|好[的啊吧]|嗯|哦|可以|行|不是|不行|[没沒]有|[谢謝]|收到|同意|那|但|不[过過]|因[为為]|所以|而且|[还還]有|你|[应應][该該]|哈哈|我也|我[觉覺]得)|吧\W?$/;
const CLOSES =
  /\b(?:thanks|thank you|thx|never ?mind|nvm|got it|figured it out|solved|fixed it|found it|that worked)\b|[谢謝][谢謝了]|多[谢謝]|感[谢謝]|搞定|解[决決]了|找到了|不用了|[没沒]事了|明白了/;
const ASKS_THE_SAME =
  /^(?:\+1|same (?:here|question|problem|issue)|me too|i(?:'d| would) (?:also )?like to know|bump|同[问問求]|我也(?:想知道|想[问問]|遇到)|[顶頂]一下)/;
const ONLY_POINTS =
  /^(?:[^\p{L}\p{N}]|cc|fyi|ping|this|above|see above|thoughts|ptal|pls|please|[请請]|麻[烦煩]|[帮幫]忙|[看瞅]一?[看下]|[这這][个個]|上面|楼上)*$/u;
const SPEAKS_TO_ONE = /\b(?:you|your|u)\b|[你您]/;
const SPEAKS_OF_SELF = /\b(?:i|my)\b|我/;
const POINTS_BACK =
  /\b(?:it|its|that|this|these|those|they|them|he|she|then|one|too|else|instead|though|again)\b|[这這那它他她呢]/;
const ACKNOWLEDGES =
  /^(?:[\s,.!~。]|👍|👌|🙏|✅|\+1|\(y\)|ok(?:ay)?|sorry|noted|great|cool|nice|lgtm|收到|好的?|[赞讚]|抱歉|辛苦了?)+$/u;
const REQUESTS = /\b(?:please|pls|plz|need you|let me know)\b|[请請]|麻[烦煩]|[帮幫][忙我]|一下|看下|[记記]得/;

const COMMON_WORDS = new Set(
  `the and but for not you your are was were have has had this that with what when where which who how why can could
  would should will does did from there they them then than just like know any some about it's i'm don't get out all
  one now use yes need want think 我们 你们 他们 这个 那个 什么 怎么 可以 没有 就是 不是 一下 一个 现在 大家 觉得`.split(
    /\s+/,
  ),
);

export interface Wording {
  /** About how many words it has, without its mentions. */
  length: number;
  /** How many of its words are not common ones. */
  subjectWords: number;
  asks: boolean;
  /** It asks someone to do something. */
  requests: boolean;
  /** It turns to whoever is there. */
  isToAll: boolean;
  /** It says "you", and so goes on with someone. */
  speaksToOne: boolean;
  speaksOfSelf: boolean;
  /** It names its own subject, with no "it" or "you" that leans on an earlier message. */
  standsAlone: boolean;
  greets: boolean;
  /** It starts as an answer or an afterthought does. */
  goesOn: boolean;
  /** It thanks, or says that the matter is settled. */
  closes: boolean;
  /** It only joins in a question. */
  asksTheSame: boolean;
  /** Apart from its mentions, it says no more than "look at this". */
  onlyPoints: boolean;
  acknowledges: boolean;
  hasLink: boolean;
}

/** Whether a text asks something, with or without a question mark. It must be in lower case and of normal width. */
export function asksIn(normalized: string): boolean {
  const prose = normalized.replace(LINK, " ").replace(CODE, " ").trim();
  if (QUESTION_MARK.test(prose) || ASKS_IN_ENGLISH.test(prose) || ASKS_IN_CHINESE.test(prose)) return true;
  if (prose.length > MAX_SHORT_LENGTH || (/[。!]$/.test(prose) && prose.includes(","))) return false;
  return MAY_ASK_IN_CHINESE.test(prose) && MAY_ASK_IN_CHINESE.test(prose.replace(ASKS_NOTHING, " "));
}

function ends(text: string): string {
  return text.length > 2 * LOOKED_AT ? `${text.slice(0, LOOKED_AT)} ${text.slice(-LOOKED_AT)}` : text;
}

export function plain(text: string): string {
  return withShortMarkRuns(ends(text)).normalize("NFKC").toLowerCase().replaceAll("’", "'").trim();
}

/** `said` is `plain` text. `words` are those that may tell its subject, and in Chinese its pairs of characters. */
export function wordingOf(said: string): { wording: Wording; words: Set<string> } {
  const body = said.replace(MENTION, " ").replace(/^[\s,:]+/, "");
  const prose = body.replace(LINK, " link ");
  const words = new Set<string>();
  let length = 0;
  for (const word of prose.match(LATIN_WORD) ?? []) {
    length++;
    // The start of a word stands in for its stem.
    if (word.length > 2 && !COMMON_WORDS.has(word)) words.add(word.replace(/s$/, "").slice(0, 6));
  }
  const latinWords = words.size;
  for (const run of prose.match(HAN_RUN) ?? []) {
    length += run.length / CHARACTERS_PER_WORD;
    for (let at = 2; at <= run.length; at++)
      if (!COMMON_WORDS.has(run.slice(at - 2, at))) words.add(run.slice(at - 2, at));
  }
  const wording = {
    length,
    subjectWords: latinWords + (words.size - latinWords) / 2,
    asks: asksIn(body),
    requests: REQUESTS.test(prose),
    isToAll: TO_ALL.test(prose),
    speaksToOne: SPEAKS_TO_ONE.test(prose),
    speaksOfSelf: SPEAKS_OF_SELF.test(prose),
    standsAlone: words.size > 0 && ![SPEAKS_TO_ONE, POINTS_BACK, GOES_ON].some((it) => it.test(prose)),
    greets: GREETS.test(prose),
    goesOn: GOES_ON.test(prose),
    closes: CLOSES.test(prose),
    asksTheSame: ASKS_THE_SAME.test(prose),
    onlyPoints: length <= 4 && ONLY_POINTS.test(prose),
    acknowledges: length <= 4 && prose.length <= 40 && /[^\s,.!~。]/.test(prose) && ACKNOWLEDGES.test(prose),
    hasLink: prose !== body,
  };
  return { wording, words };
}

/** "6432" or "on Friday" has no subject of its own, so it answers something. */
export function soundsLikeAnswer(wording: Wording): boolean {
  const isBrief = wording.length <= BRIEF_WORDS && wording.subjectWords < 2;
  return !wording.asks && !wording.greets && !wording.asksTheSame && (wording.goesOn || wording.hasLink || isBrief);
}
