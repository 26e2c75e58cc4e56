import { existsSync } from "node:fs";

/** Why a thread or a process cannot start from a bundle, and the fix. The English can follow "because". */
export const LEFT_OUT: { zh: string; en: string } = {
  zh: "打包工具漏掉了 dmwork-bot 在单独的线程或进程中运行的文件。请不要把 dmwork-bot 打进包里（esbuild 用 --external:dmwork-bot），而是把它安装在打包结果旁边",
  en: "a bundler left out a file that dmwork-bot runs in a thread or process of its own. Keep dmwork-bot out of the bundle (with esbuild, --external:dmwork-bot) and install it beside the bundle",
};

/**
 * A file of this package that is run by its path, or nothing if a bundler has moved the code away from it. The built
 * files have the package's name in theirs, so that a program's own worker.js is never run in their place.
 */
export function ownFile(locate: () => URL): URL | undefined {
  try {
    const url = locate();
    return existsSync(url) ? url : undefined;
  } catch {
    // A CommonJS bundle has no `import.meta.url`.
    return undefined;
  }
}
