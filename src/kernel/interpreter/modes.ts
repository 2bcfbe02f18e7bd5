import { ORIGIN, type Plane, type Position } from "../axes.ts";

/** The modal state: plain JSON, since it travels in the command stream. */
export interface Modes {
  /** The code that a line of axis words repeats, such as `G1`; `G80` is none. */
  motion: string;
  plane: Plane;
  units: "mm" | "inch";
  distance: "absolute" | "incremental";
  arcCenters: "absolute" | "incremental";
  diameter: boolean;
  feedMode: "perMinute" | "inverseTime" | "perRevolution";
  /** The last F, with its length in mm; 0 is none. */
  feed: number;
  /** The last S. */
  speed: number;
  /** Index into `Offsets.work`. */
  workSystem: number;
  /** The tool offset in force. */
  toolOffset: Position;
  compensation: "off" | "left" | "right";
  retract: "start" | "r";
  path: "blend" | "exactPath" | "exactStop";
  /** G64 P; null is the profile's tolerance. */
  toleranceMm: number | null;
}

export const START_MODES: Modes = {
  motion: "G80",
  plane: "XY",
  units: "mm",
  distance: "absolute",
  arcCenters: "incremental",
  diameter: false,
  feedMode: "perMinute",
  feed: 0,
  speed: 0,
  workSystem: 0,
  toolOffset: ORIGIN,
  compensation: "off",
  retract: "r",
  path: "blend",
  toleranceMm: null,
};
