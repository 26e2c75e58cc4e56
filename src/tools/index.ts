export type { ToolParameters } from "./arguments.ts";
export { type CitedAnswer, type CiteOptions, citeSources } from "./citations/cite.ts";
export { ShownMessages } from "./citations/shown.ts";
export {
  type ExecuteOptions,
  type RecallTool,
  recallTools,
  type RecallTools,
  type RecallToolsOptions,
} from "./recall-tools.ts";
