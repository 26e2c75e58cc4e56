import type { Features } from "../../testing/index.ts";
import type { Values } from "../verify-states/values.ts";
import type { Stage } from "./stage.ts";

/**
 * Brings a provider state about on the mock, and gives its values. `botToken` is added to every answer. It throws
 * `Skip` if this generation of the server cannot be in the state.
 */
export type MockState = (stage: Stage) => Promise<Values | void> | Values | void;

/** One for each of the states that `verify` knows under a topic. */
export type MockStates<Known> = Record<keyof Known, MockState>;

export const holdsAlready: MockState = () => undefined;

export const newBot: MockState = (stage) => void stage.newBot();

/** Until the contract is done. */
export function withFeatures(features: Partial<Features>): MockState {
  return ({ fake }) => fake.setFeatures(features);
}
