// Work coordinates as a read-out shows them: those that the program would give for the same place.
import { ORIGIN, type Point, type Position, toPosition } from "./axes.ts";
import { Coordinates } from "./interpreter/moving/coordinates.ts";
import type { ControlState } from "./state.ts";

export const minus = (a: Position, b: Position): number[] => a.map((value, index) => value - b[index]);

const coordinatesOf = (state: ControlState) => new Coordinates(state, state.modes.toolOffset);

/** X is a radius here, also in diameter mode. */
export const workPosition = (machine: Position, state: ControlState): Position =>
  coordinatesOf(state).toProgram(machine);

/** The origin that the selected work offset needs, for the named axes to read `wanted` at `machine`. */
export function originFor(wanted: Point, machine: Position, state: ControlState): Position {
  const coordinates = coordinatesOf(state);
  const readsSoNow = coordinates.toMachine(toPosition(wanted, coordinates.toProgram(machine)));
  return minus(state.offsets.work[state.modes.workSystem]?.origin ?? ORIGIN, minus(readsSoNow, machine));
}
