import { Unreadable } from "../outcome.ts";

/** For the `catch` of an optional dependency's import. */
export function missing(dependency: string): () => never {
  return () => {
    throw new Unreadable("no_reader", {
      zh: `无法读取这个文件：没有安装可选依赖 ${dependency}。请管理员重新安装 dmwork-bot，并包含可选依赖。`,
      en: `This file cannot be read, because the optional dependency ${dependency} is missing. The operator should install dmwork-bot again with it.`,
    });
  };
}
