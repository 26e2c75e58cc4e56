/** What someone says, in one line or several. */
export interface Line {
  speaker: string;
  text: string;
  tone: "person" | "bot" | "question" | "refusal" | "aside";
}

const COLORS: Record<Line["tone"], string> = {
  person: "#e6edf3",
  bot: "#7ee787",
  question: "#f2cc60",
  refusal: "#ff7b72",
  aside: "#8b949e",
};
const SPEAKER_COLUMNS = 16;
const TEXT_COLUMNS = 94;
const COLUMN_WIDTH = 7.85;
const LINE_HEIGHT = 19;
const SCENE_GAP = 12;
const MARGIN = 18;

const WIDE = /[\p{sc=Han}\u3000-\u303f\uff00-\uff60]/gu;

function columnsOf(text: string): number {
  return text.length + (text.match(WIDE)?.length ?? 0);
}

/** Breaks at spaces, and in Chinese after a comma or a full stop. */
function wrapped(line: string): string[] {
  const rows = [""];
  for (const piece of line.split(/(?<=[ ，。])/)) {
    const row = rows.pop() ?? "";
    rows.push(...(row !== "" && columnsOf(row + piece.trimEnd()) > TEXT_COLUMNS ? [row, piece] : [row + piece]));
  }
  return rows.map((row) => row.trimEnd());
}

function rowsOf({ text }: Line): string[] {
  return text.split("\n").flatMap(wrapped);
}

export function inTerminal(line: Line): string {
  const indent = line.speaker === "" ? 0 : SPEAKER_COLUMNS;
  return (
    line.speaker +
    " ".repeat(Math.max(0, indent - columnsOf(line.speaker))) +
    rowsOf(line).join(`\n${" ".repeat(indent)}`)
  );
}

/** Draws scenes as a terminal shows them. */
export function drawTerminal(scenes: readonly Line[][], language: string): string {
  const texts: string[] = [];
  let y = MARGIN - SCENE_GAP;
  const draw = (column: number, text: string, color: string): void => {
    const escaped = text.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    texts.push(
      `<text x="${Math.round(MARGIN + column * COLUMN_WIDTH)}" y="${y + 14}" fill="${color}">${escaped}</text>`,
    );
  };
  for (const lines of scenes) {
    y += SCENE_GAP;
    for (const line of lines) {
      if (line.speaker !== "") draw(0, line.speaker, COLORS[line.tone]);
      for (const row of rowsOf(line)) {
        draw(line.speaker === "" ? 0 : SPEAKER_COLUMNS, row, COLORS[line.tone]);
        y += LINE_HEIGHT;
      }
    }
  }
  const [width, height] = [Math.round((SPEAKER_COLUMNS + TEXT_COLUMNS) * COLUMN_WIDTH + 2 * MARGIN), y + MARGIN];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" xml:lang="${language}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13">`,
    `<rect width="100%" height="100%" rx="8" fill="#0d1117"/>`,
    ...texts,
    "</svg>\n",
  ].join("\n");
}
