/** The plugin's id, and its channel's. */
export const CHANNEL = "dmwork";

export const TOOL_NAMES = ["dmwork_read", "dmwork_search", "dmwork_management", "dmwork_schedule"] as const;
