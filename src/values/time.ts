/** Whether a time has come, allowing for the rounding in sums of seconds. */
export const reached = (nowS: number, dueS: number): boolean => nowS >= dueS - 1e-9;
