/** What a state gives to a contract, by name. A 64-bit id is a string. */
export type Values = Record<string, string | number>;
