/** The server's cap on threads found by name. */
export const MAX_BY_NAME = 50;
const MAX_FRAGMENT = 4;

/** One request that can prove that several threads exist: a page of their group's list, or a part of their names. */
export type Probe = number | string;

/** Where a thread was last seen. An archived one is on no page. */
export interface Lead {
  name: string;
  page: number | undefined;
}

function fragmentsOf(name: string): Set<string> {
  const characters = Array.from(name.toLowerCase());
  const fragments = new Set<string>();
  for (let start = 0; start < characters.length; start++) {
    for (let length = 1; length <= MAX_FRAGMENT; length++)
      fragments.add(
        characters
          .slice(start, start + length)
          .join("")
          .trim(),
      );
  }
  fragments.delete("");
  return fragments;
}

/**
 * Few requests that should reach many of these threads, each at least `least` more. `allNames` are those of all the bot's
 * threads, since the server looks among them all. A wrong guess costs a request, and proves nothing.
 */
export function probesFor(leads: readonly Lead[], allNames: () => string[], least: number): Probe[] {
  const reach = new Map<Probe, Lead[]>();
  const add = (probe: Probe, lead: Lead): unknown => reach.get(probe)?.push(lead) ?? reach.set(probe, [lead]);
  // Pages go first, so that they win a tie.
  for (const lead of leads) if (lead.page !== undefined) add(lead.page, lead);
  for (const lead of leads) for (const fragment of fragmentsOf(lead.name)) add(fragment, lead);

  let names: string[] | undefined;
  const fitsAnswer = (fragment: string): boolean => {
    let room = MAX_BY_NAME;
    names ??= allNames().map((name) => name.toLowerCase());
    return !names.some((name) => name.includes(fragment) && --room < 0);
  };
  const byReach: Probe[][] = [];
  const enter = (probe: Probe, size: number): unknown => (byReach[size] ??= []).push(probe);
  for (const [probe, { length }] of reach) if (typeof probe === "number" || length <= MAX_BY_NAME) enter(probe, length);

  const left = new Set(leads);
  const probes: Probe[] = [];
  for (let size = byReach.length - 1; size >= least; size--) {
    for (const probe of byReach[size] ?? []) {
      const reached = reach.get(probe)?.filter((lead) => left.has(lead)) ?? [];
      if (reached.length < size) enter(probe, reached.length);
      else if (typeof probe === "number" || fitsAnswer(probe)) {
        probes.push(probe);
        for (const lead of reached) left.delete(lead);
      }
    }
  }
  return probes;
}
