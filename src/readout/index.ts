// Work coordinates as a read-out shows them: those that the program would give for the same place.

import { LINKAGE, Linkage, type LinkageSettings } from "../five-axis/index.ts";
import { type ControlState, Coordinates } from "../kernel/for-dialects.ts";
import { minus, ORIGIN, type Point, type Position, toPosition } from "../values/axes.ts";

/** Null unless tip control is on. */
function linkageInForce({ own, toolOffset }: ControlState["modes"]): Linkage | null {
  const setUp = own[LINKAGE.name] as unknown as LinkageSettings | undefined;
  return setUp ? new Linkage(setUp, toolOffset) : null;
}

/** Under tip control the linkage accounts for the tool, and the program's coordinates are those of its tip. */
const coordinatesOf = (state: ControlState) =>
  new Coordinates(state, linkageInForce(state.modes) ? ORIGIN : state.modes.toolOffset);
const tipOf = (machine: Position, { modes }: ControlState) => linkageInForce(modes)?.tipOf(machine) ?? machine;

/** X is a radius here, also in diameter mode. */
export const workPosition = (machine: Position, state: ControlState): Position =>
  coordinatesOf(state).toProgram(tipOf(machine, state));

/** The origin that the selected work offset needs, for the named axes to read `wanted` at `machine`. */
export function originFor(wanted: Point, machine: Position, state: ControlState): Position {
  const coordinates = coordinatesOf(state);
  const tip = tipOf(machine, state);
  const readsSoNow = coordinates.toMachine(toPosition(wanted, coordinates.toProgram(tip)));
  return minus(state.offsets.work[state.modes.workSystem]?.origin ?? ORIGIN, minus(readsSoNow, tip));
}
