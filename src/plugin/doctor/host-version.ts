import { quote } from "../../util/text.ts";
import { fault, type Finding } from "./finding.ts";

/** The OpenClaw that the end-to-end tests run in. */
export const TESTED_HOST = "2026.9.6";

const VERSION = /^v?(\d+)\.(\d+)\.(\d+)(?:-([^+]+))?(?:\+.*)?$/;
/** These come before their release. Any other suffix, such as the `-1` of a correction, comes after it. */
const PREVIEW = /^(alpha|beta|rc)\b/i;

function isNoNewer(version: string): boolean {
  const [, year, month, day, suffix] = VERSION.exec(version.trim()) ?? [];
  if (year === undefined) return false;
  const tested = TESTED_HOST.split(".").map(Number);
  const difference = [year, month, day].map((part, index) => Number(part) - (tested[index] ?? 0)).find(Boolean);
  return difference === undefined ? suffix === undefined || PREVIEW.test(suffix) : difference < 0;
}

/** It is no warning, because `--strict` would then fail after every update of the host, with nothing to mend. */
export function checkHostVersion(version: string): Finding[] {
  if (isNoNewer(version)) return [];
  const [zh, en] = VERSION.test(version.trim()) ? ["新于", "is newer than"] : ["可能新于", "may be newer than"];
  const message = {
    zh: `OpenClaw ${quote(version)} ${zh}本插件测试过的 ${TESTED_HOST}。部分防泄露措施依赖 OpenClaw 未写入文档的行为。`,
    en: `OpenClaw ${quote(version)} ${en} ${TESTED_HOST}, which this plugin was tested with. Some guards against leaks rest on behaviour that OpenClaw does not document.`,
  };
  return [
    fault("info", "host_version", message, {
      zh: `请升级本插件，或使用 OpenClaw ${TESTED_HOST}。`,
      en: `Update the plugin, or run OpenClaw ${TESTED_HOST}.`,
    }),
  ];
}
