// Lengths are in twentieths of a point, and the sizes of letters in half points.

export const NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"';
/** A4, with margins of an inch. */
export const PAGE =
  '<w:sectPr><w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1440" w:right="1440" w:bottom="1440" w:left="1440" w:header="720" w:footer="720" w:gutter="0"/></w:sectPr>';
export const TEXT_WIDTH = 9026;
export const INDENT = 420;
/** Word's lists have no more. */
export const LIST_LEVELS = 9;

/** Without it, Word opens the file in its mode for Word 2007. */
export const SETTINGS = `<w:settings ${NAMESPACE}><w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>`;

const HEADING_SIZES = [36, 30, 26, 24, 22, 22];
const BULLETS = "•◦▪";
const MONOSPACE = '<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas" w:cs="Consolas"/><w:sz w:val="20"/>';
const SHADE = '<w:shd w:val="clear" w:color="auto" w:fill="F2F2F2"/>';

function border(side: string, size: number, space = 0): string {
  return `<w:${side} w:val="single" w:sz="${size}" w:space="${space}" w:color="BFBFBF"/>`;
}

function paragraphStyle(id: string, name: string, paragraph: string, run = ""): string {
  const next = id.startsWith("Heading") ? '<w:next w:val="Normal"/>' : "";
  return `<w:style w:type="paragraph" w:styleId="${id}"><w:name w:val="${name}"/><w:basedOn w:val="Normal"/>${next}<w:qFormat/><w:pPr>${paragraph}</w:pPr><w:rPr>${run}</w:rPr></w:style>`;
}

function characterStyle(id: string, name: string, run: string): string {
  return `<w:style w:type="character" w:styleId="${id}"><w:name w:val="${name}"/><w:rPr>${run}</w:rPr></w:style>`;
}

export const STYLES = [
  `<w:styles ${NAMESPACE}><w:docDefaults><w:rPrDefault><w:rPr>`,
  '<w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:eastAsia="DengXian" w:cs="Calibri"/>',
  '<w:sz w:val="22"/><w:lang w:val="en-US" w:eastAsia="zh-CN"/></w:rPr></w:rPrDefault>',
  '<w:pPrDefault><w:pPr><w:spacing w:after="140" w:line="276" w:lineRule="auto"/></w:pPr></w:pPrDefault></w:docDefaults>',
  '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>',
  ...HEADING_SIZES.map((size, level) =>
    paragraphStyle(
      `Heading${level + 1}`,
      `heading ${level + 1}`,
      `<w:keepNext/><w:keepLines/><w:spacing w:before="280" w:after="120"/><w:outlineLvl w:val="${level}"/>`,
      `<w:b/><w:color w:val="1F3864"/><w:sz w:val="${size}"/>`,
    ),
  ),
  paragraphStyle("ListParagraph", "List Paragraph", '<w:spacing w:after="60"/>'),
  paragraphStyle("Quote", "Quote", `<w:pBdr>${border("left", 18, 8)}</w:pBdr>`, '<w:color w:val="595959"/>'),
  paragraphStyle("Code", "Code", `${SHADE}<w:spacing w:line="240" w:lineRule="auto"/>`, MONOSPACE),
  paragraphStyle("Rule", "Rule", `<w:pBdr>${border("bottom", 6)}</w:pBdr>`),
  paragraphStyle("TableText", "Table Text", '<w:spacing w:before="40" w:after="40" w:line="240" w:lineRule="auto"/>'),
  characterStyle("Hyperlink", "Hyperlink", '<w:color w:val="0563C1"/><w:u w:val="single"/>'),
  characterStyle("InlineCode", "Inline Code", MONOSPACE + SHADE),
  '<w:style w:type="table" w:styleId="TableGrid"><w:name w:val="Table Grid"/><w:tblPr><w:tblBorders>',
  ...["top", "left", "bottom", "right", "insideH", "insideV"].map((side) => border(side, 4)),
  '</w:tblBorders><w:tblCellMar><w:left w:w="108" w:type="dxa"/><w:right w:w="108" w:type="dxa"/></w:tblCellMar>',
  "</w:tblPr></w:style></w:styles>",
].join("");

export interface List {
  level: number;
  /** The first number. A list of bullets has none. */
  start: number | undefined;
}

function levelsOf(isNumbered: boolean): string {
  const levels = Array.from({ length: LIST_LEVELS }, (_, level) => {
    const [format, mark] = isNumbered ? ["decimal", `%${level + 1}.`] : ["bullet", BULLETS[level % BULLETS.length]];
    return `<w:lvl w:ilvl="${level}"><w:start w:val="1"/><w:numFmt w:val="${format}"/><w:lvlText w:val="${mark}"/><w:lvlJc w:val="left"/><w:pPr><w:ind w:left="${INDENT * (level + 1)}" w:hanging="${INDENT}"/></w:pPr></w:lvl>`;
  });
  return `<w:abstractNum w:abstractNumId="${Number(isNumbered)}"><w:multiLevelType w:val="multilevel"/>${levels.join("")}</w:abstractNum>`;
}

/** A list's id is its place in `lists`, from 1. Each states its own start, or Word would count on from the last. */
export function numberingOf(lists: readonly List[]): string {
  const instances = lists.map(({ level, start }, at) => {
    const restart =
      start === undefined ? "" : `<w:lvlOverride w:ilvl="${level}"><w:startOverride w:val="${start}"/></w:lvlOverride>`;
    return `<w:num w:numId="${at + 1}"><w:abstractNumId w:val="${Number(start !== undefined)}"/>${restart}</w:num>`;
  });
  return `<w:numbering ${NAMESPACE}>${levelsOf(false)}${levelsOf(true)}${instances.join("")}</w:numbering>`;
}
