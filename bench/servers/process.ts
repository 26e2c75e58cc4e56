import { fork } from "node:child_process";
import { on } from "node:events";
import { join } from "node:path";

/** A server in a process of its own, so that its work is not on the measured event loop. */
export interface Server<Report> {
  url: string;
  /** What it has seen since the last report. */
  report(): Promise<Report>;
  stop(): void;
}

export async function startServer<Report>(file: string, options: object): Promise<Server<Report>> {
  const child = fork(join(import.meta.dirname, file), [JSON.stringify(options)], { execArgv: [] });
  const messages = on(child, "message", { close: ["exit"] });
  const next = async <Value>(): Promise<Value> => {
    const { done, value } = await messages.next();
    if (done) throw new Error(`The server in ${file} has ended.`);
    return value[0];
  };
  return {
    url: await next<string>(),
    report: () => (child.send("report"), next<Report>()),
    stop: () => child.disconnect(),
  };
}

export function serverOptions<Options>(): Options {
  return JSON.parse(process.argv[2] ?? "");
}

/** The server's side of `startServer`. The process ends with its parent. */
export function announce(url: string, report: () => object | Promise<object>): void {
  process.on("disconnect", () => process.exit());
  process.on("message", () => void Promise.resolve(report()).then((value) => process.send?.(value)));
  process.send?.(url);
}
