export const SPINDLE_STATES = ["off", "cw", "ccw"] as const;
export type SpindleState = (typeof SPINDLE_STATES)[number];
