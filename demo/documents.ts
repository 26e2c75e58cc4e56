const REGIONS = ["North", "West", "South"];
const ORDERS = Array.from({ length: 3000 }, (_, at) => ({ region: REGIONS[at % 3], amount: 100 + ((at * 37) % 900) }));

/** Worked out apart from the plugin, to check its sum. */
export const WEST_TOTAL: number = ORDERS.reduce((sum, { region, amount }) => sum + (region === "West" ? amount : 0), 0);

/** What Olga has shared, by name, as the Markdown or the CSV that each file is made from. */
export const DOCUMENTS: Readonly<Record<string, string>> = {
  "runbook.docx": "The portal runs on Tomcat 9, behind the proxy.",
  "sales.xlsx": ["Order,Region,Amount", ...ORDERS.map(({ region, amount }, at) => `A-${at},${region},${amount}`)].join(
    "\n",
  ),
};
