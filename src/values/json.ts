export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** A copy as JSON would hold it: with no undefined members, and with 0 for -0. */
export const viaJson = <T>(value: T): T => JSON.parse(JSON.stringify(value));
