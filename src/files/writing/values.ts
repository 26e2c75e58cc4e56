/** A number or a date as a workbook holds it, with the format that shows it as it was written. */
export interface Value {
  number: number;
  format: string;
}

/** Excel keeps no more. */
const MAX_DIGITS = 15;
const DAY_MS = 86_400_000;
const DAY_ZERO = Date.UTC(1899, 11, 30);
/** Excel counts a 29 February 1900, so its earlier days are not those of other programs. */
const FIRST_SHARED_DAY = 61;

const CURRENCY = "(?:US|HK|NT|[ACS])?[$¥￥€£₩₹] ?";
const NUMBER = new RegExp(
  String.raw`^(?<lead>[-−+(]?(?:${CURRENCY})?|${CURRENCY}[-−])(?<whole>0|[1-9]\d*|[1-9]\d{0,2}(?:,\d{3})+|(?=\.))(?:\.(?<fraction>\d+))?(?<unit> ?[%％€元])?(?<close>\))?$`,
);
/** `1E5` is as likely a code, but a point or a signed exponent is a number's. */
const SCIENTIFIC = /^-?[1-9](?:\.(\d{1,14})e[-+]?|e[-+])\d{1,2}$/i;
/** A time with a zone stays text, since a workbook has no zones. */
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d)?)?$/;

const ID_HEADER =
  /(?:[号號码碼]|电话|電話|手机|手機|座机|传真|邮编|证|订单|联系方式|(?<![a-z])(?:u?id|no|code|tel|(?:tele)?phone|mobile|fax|zip|postcode|sku|isbn|qq|account|number))\.?$/i;
const AMOUNT_HEADER =
  /[额額价價量数數值费費]|收入|营收|支出|成本|利润|资产|预算|合计|元|amount|total|sum|price|cost|revenue|sales|profit|budget|balance|count|bytes|gdp|population/i;
const MOBILE_NUMBER = /^(?:86)?1[3-9]\d{9}$/;

function dateOf(text: string): Value | undefined {
  const [, day, minutes, seconds] = ISO_DATE.exec(text) ?? [];
  if (day === undefined) return undefined;
  const time = Date.parse(`${day}T${minutes ?? "00:00"}${seconds ?? ":00"}Z`);
  const number = (time - DAY_ZERO) / DAY_MS;
  // The parser would take 30 February for a day in March.
  if (!(number >= FIRST_SHARED_DAY) || !new Date(time).toISOString().startsWith(day)) return undefined;
  return { number, format: `yyyy-mm-dd${minutes ? " hh:mm" : ""}${seconds ? ":ss" : ""}` };
}

function decimals(fraction = ""): string {
  return fraction && `.${"0".repeat(fraction.length)}`;
}

function literal(text: string): string {
  return text && `"${text}"`;
}

function numberOf(text: string): Value | undefined {
  const scientific = SCIENTIFIC.exec(text);
  if (scientific) return { number: Number(text), format: `0${decimals(scientific[1])}E+00` };
  const { lead = "", whole, fraction = "", unit = "", close } = NUMBER.exec(text)?.groups ?? {};
  if (whole === undefined || lead.startsWith("(") !== (close !== undefined)) return undefined;
  const digits = whole.replaceAll(",", "");
  const plain = fraction ? `${digits}.${fraction}` : digits;
  // A program's result, such as 0.30000000000000004, is a number although it is longer.
  const isComputed = fraction !== "" && String(Number(plain)) === plain;
  if (digits.length + fraction.length > MAX_DIGITS && !isComputed) return undefined;
  // `(1)` numbers an item, and `+4930123456` is a phone.
  if (text === `(${digits})` || (text === `+${digits}` && digits.length > 6)) return undefined;
  const isPercent = /[%％]/.test(unit);
  const number = Number(`${/[-−(]/.test(lead) ? "-" : ""}${plain}e${isPercent ? -2 : 0}`);
  const shape = (whole.includes(",") ? "#,##0" : "0") + decimals(fraction) + (isPercent ? "%" : literal(unit));
  const unsigned = literal(lead.replace(/[-−+(]/, "")) + shape;
  if (close) return { number, format: `${unsigned};(${unsigned})` };
  return { number, format: lead.startsWith("+") ? `+${unsigned};-${unsigned}` : unsigned };
}

/** Whether numbers are written as `1.234,5`, and none as `1,234.5`. */
export function hasDecimalCommas(cells: readonly string[]): boolean {
  const some = (pattern: RegExp): boolean => cells.some((cell) => pattern.test(cell.trim()));
  return some(/^[-+€ ]{0,3}\d[\d.]*,\d\d?[ %€]{0,2}$/) && !some(/^[-+€ ]{0,3}\d[\d,]*\.\d\d?[ %€]{0,2}$/);
}

/** Reads the cells of one column. It gives nothing for a cell that stays text. */
export function readerFor(
  header: string,
  cells: readonly string[],
  isDecimalComma: boolean,
): (cell: string) => Value | undefined {
  const label = header.trim().replace(/(?<=[a-z])I[dD]$/, " id");
  // A column of ids is text throughout, so that it sorts and matches as one kind. Row numbers stay numbers.
  const holdsIds = ID_HEADER.test(label) && cells.some((cell) => /^(?:0\d|\+?\d{5})/.test(cell.trim()));
  const holdsAmounts = AMOUNT_HEADER.test(label);
  return (cell) => {
    const text = cell.trim();
    if (text.length > 40 || (holdsIds && /^\+?\d+$/.test(text))) return undefined;
    if (!holdsAmounts && MOBILE_NUMBER.test(text)) return undefined;
    return dateOf(text) ?? numberOf(isDecimalComma ? text.replace(/[.,]/g, (it) => (it === "," ? "." : ",")) : text);
  };
}
