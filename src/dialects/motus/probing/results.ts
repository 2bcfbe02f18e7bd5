// Runs an operation, and keeps its result in table coordinates, where it stays true when the rotary axes turn.
import { type CodeContext, type Linkage, type Position, scaled, type Vector, wholeNumber, xyz } from "../../kit.ts";
import { circleThrough, crossingOf, type Flat, gap, mapPoint, matrixOf, turnVector } from "../frames/geometry.ts";
import { store, stored } from "../memory.ts";
import type { Settings } from "../settings.ts";
import { linkageOf } from "../tip.ts";
import { activeTool } from "../tools.ts";
import { type Finding, OPERATIONS, type Order } from "./operations.ts";
import { fail } from "./status.ts";
import { Stylus, type StylusChoices } from "./stylus.ts";

export interface Request extends Order, StylusChoices {
  operation: number;
  /** Of earlier results: from the oldest, or if negative from the newest. */
  indices: readonly number[];
}

const STACK_SIZE = 64;

const stackOf = (context: CodeContext) => stored<Finding[]>(context, "results") ?? [];
export const clearResults = (context: CodeContext): void => store(context, "results", []);

export function keepResult(context: CodeContext, { faces: _, ...finding }: Finding): void {
  store(context, "results", [...stackOf(context), finding].slice(-STACK_SIZE));
}

/** With the probe's own offsets, whether or not G43 has applied them. */
function probeLinkage(context: CodeContext, chosen: Settings): Linkage {
  const { tools } = context;
  return linkageOf(context, chosen, tools.offsetOf(tools.get(activeTool(context, "probing"))));
}

const withRotaries = ({ ahead }: CodeContext, point: Vector): Position => [...point, ...ahead.joints.slice(3)];

/** A point of the table as the program reads it, in its units. */
export function programPoint(context: CodeContext, chosen: Settings, point: Vector): Vector {
  const joints = probeLinkage(context, chosen).jointsOf(withRotaries(context, point));
  return scaled(xyz(context.ahead.toProgram(joints)), 1 / context.motion.unit);
}

function onTable(context: CodeContext, chosen: Settings, finding: Finding): Finding {
  const linkage = probeLinkage(context, chosen);
  const map = matrixOf((point) => linkage.tipOf(withRotaries(context, point)));
  const flat = (of: Flat) => ({ point: mapPoint(map, of.point), direction: turnVector(map, of.direction) });
  const direction = finding.direction && turnVector(map, finding.direction);
  return { ...finding, point: mapPoint(map, finding.point), direction, faces: finding.faces?.map(flat) };
}

function indexed(stack: Finding[], indices: readonly number[], kind: Finding["kind"]): Finding[] {
  return indices.map((index) => {
    const found = stack.at(wholeNumber(index) ?? Infinity) ?? fail("index");
    return found.kind === kind ? found : fail("type");
  });
}

const corner = (planes: Finding[]): Finding => ({
  kind: "point",
  point: crossingOf(planes as Flat[]) ?? fail("parallel"),
});

function circle(findings: Finding[]): Finding {
  if (findings.length < 3) fail("missing");
  const found = circleThrough(findings.map(({ point }) => point)) ?? fail("parallel");
  return { kind: "point", ...found, size: gap(found.point, findings[0].point) };
}

/** The operations that only work something out. */
const SUMS: Partial<Record<number, (stack: Finding[], indices: readonly number[]) => Finding>> = {
  9: (stack) => corner([0, 1, 2].map((axis) => stack.findLast((found) => found.axis === axis) ?? fail("missing"))),
  15: (stack) => circle(stack.filter(({ kind }) => kind === "point").slice(-3)),
  20: (stack, indices) => corner(indexed(stack, indices, "plane")),
  21: (stack, indices) => circle(indexed(stack, indices, "point")),
};

export function measure(context: CodeContext, chosen: Settings, request: Request): Finding {
  const workedOut = SUMS[request.operation]?.(stackOf(context), request.indices);
  if (workedOut) return workedOut;
  const operation = OPERATIONS[request.operation] ?? fail("input");
  if (Math.min(request.hop, request.clearance, request.stepover) < 0) fail("input");
  context.compensation.refuse("probing");
  return onTable(context, chosen, operation(new Stylus(context, chosen, request), request));
}

/** The way from the probe to a programmed point. */
export const stepTo = (context: CodeContext, point: Position): Vector =>
  xyz(context.ahead.toMachine(point).map((value, axis) => value - context.ahead.joints[axis]));
