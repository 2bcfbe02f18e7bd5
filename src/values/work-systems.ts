/** The work offsets by name. Inside toolpost, and in stored files, one is known by its index here. */
export const WORK_SYSTEMS = ["G54", "G55", "G56", "G57", "G58", "G59", "G59.1", "G59.2", "G59.3"] as const;
export type WorkSystem = (typeof WORK_SYSTEMS)[number];
