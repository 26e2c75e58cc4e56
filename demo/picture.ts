const LINE_HEIGHT = 19;
const MARGIN = 20;
const COLUMN_WIDTH = 7.8;
const WIDTH = 860;
const MAX_COLUMNS = 104;

function colorOf(line: string, speaker: string): string {
  if (line.startsWith("[AUDIT]") || line.startsWith("  *")) return "#8b949e";
  if (/\((foreign_dm|not_member)\)$/.test(line)) return "#ff7b72";
  return speaker === "Pip" ? "#7ee787" : "#e6edf3";
}

/** Draws the demo's printed lines as a terminal. */
export function drawTerminal(printed: string): string {
  const lines = printed.trim().split("\n");
  let speaker = "";
  const texts = lines.map((line, row) => {
    speaker = /^(\w+)(?: \(| {2})/.exec(line)?.[1] ?? speaker;
    const shown = line.length > MAX_COLUMNS ? `${line.slice(0, MAX_COLUMNS - 1)}…` : line;
    const x = Math.round(MARGIN + (shown.length - shown.trimStart().length) * COLUMN_WIDTH);
    const escaped = shown
      .trimStart()
      .replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`)
      .replaceAll(" ", "\u00a0");
    return `<text x="${x}" y="${MARGIN + (row + 0.75) * LINE_HEIGHT}" fill="${colorOf(line, speaker)}">${escaped}</text>`;
  });
  const height = lines.length * LINE_HEIGHT + 2 * MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="ui-monospace, Menlo, Consolas, monospace" font-size="13">`,
    `<rect width="100%" height="100%" rx="8" fill="#0d1117"/>`,
    ...texts,
    "</svg>\n",
  ].join("\n");
}
