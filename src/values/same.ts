/** `true satisfies Same<A, B>` compiles only while the two types have the same keys, with the same values. */
export type Same<A, B> = [A, B, keyof A, keyof B] extends [B, A, keyof B, keyof A] ? true : false;
