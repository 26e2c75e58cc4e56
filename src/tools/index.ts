export type { ToolParameters } from "./arguments.ts";
export {
  type ExecuteOptions,
  type RecallTool,
  recallTools,
  type RecallTools,
  type RecallToolsOptions,
} from "./recall-tools.ts";
