// The nine vectors and three polar transforms, and the codes that set them.
import {
  AXES,
  type Axis,
  apply,
  type Code,
  type CodeContext,
  cross,
  dataCode,
  defineCode,
  dot,
  Fault,
  ORIGIN,
  optional,
  type Position,
  radians,
  rotation,
  slot,
  unit,
  type Vector,
} from "../kit.ts";
import { type Clause, clausesOf } from "./reading.ts";

/** How much of a value each axis gets, and what the vector reads at the program's zero. */
type Direction = { factors: number[]; origin: number };
/** `center` is in program coordinates and, like `radius`, in mm. */
type Polar = { normal: string; zero: string; center?: number[]; radius?: number };

const POLARS: Record<string, Polar> = {
  PX: { normal: "VX", zero: "VY" },
  PY: { normal: "VY", zero: "VZ" },
  PZ: { normal: "VZ", zero: "VX" },
};

export const DRILL_VECTOR = slot<string>("job", "drillVector");
const vectorSlot = (name: string) => slot<Direction>("job", name);
const polarSlot = (name: string) => slot<Polar>("job", name);

export const vectorOf = ({ own }: CodeContext, name: string): Direction =>
  own.get(vectorSlot(name)) ?? { factors: AXES.map((axis) => Number(axis === name[1])), origin: 0 };

export const polarOf = ({ own }: CodeContext, name: string): Polar => own.get(polarSlot(name)) ?? POLARS[name];

export function setPolar(context: CodeContext, name: string, changes: Partial<Polar>): void {
  context.own.set(polarSlot(name), { ...polarOf(context, name), ...changes });
}

export const inSpace = (context: CodeContext, name: string): Vector =>
  unit(vectorOf(context, name).factors.slice(0, 3) as unknown as Vector);

/** What a vector reads at a point, in the program's units. */
export function readingOf(context: CodeContext, name: string, point: Position): number {
  const { factors, origin } = vectorOf(context, name);
  const along = factors.reduce((sum, factor, axis) => sum + (factor * point[axis]) / context.motion.factor(axis), 0);
  return origin + along / Math.hypot(...factors) ** 2;
}

/** From a polar transform's centre to the point at an angle, a radius and a height along its axis. */
export function spokeOf(
  context: CodeContext,
  name: string,
): (angleDeg: number, radius: number, height: number) => number[] {
  const polar = polarOf(context, name);
  const [normal, zero] = [inSpace(context, polar.normal), inSpace(context, polar.zero)];
  if (Math.abs(dot(normal, zero)) > 1 - 1e-9)
    throw new Fault("bad-value", `the axis and the zero vector of ${name} are parallel`);
  const second = unit(cross(normal, zero));
  const first = cross(second, normal);
  return (angleDeg, radius, height) => {
    const [cos, sin] = [Math.cos(radians(angleDeg)), Math.sin(radians(angleDeg))];
    return ORIGIN.map((_, i) => (i < 3 ? radius * (cos * first[i] + sin * second[i]) + height * normal[i] : 0));
  };
}

/** `shape` is matched against the clauses, each written as V, P or A (an axis) and the count of its values. */
const setter = (
  name: string,
  shape: RegExp,
  usage: string,
  run: (context: CodeContext, clauses: Clause[]) => void,
): Code =>
  dataCode(name, optional(name === "G101" ? "R" : ""), (context) => {
    const { R } = context.words;
    const clauses = clausesOf(context).map((clause, index) =>
      index === 0 && R !== undefined ? { ...clause, values: [...clause.values, R] } : clause,
    );
    const written = clauses.map(({ name, values }) => `${name.length === 1 ? "A" : name[0]}${values.length}`).join("");
    if (!shape.test(written)) throw new Fault("missing-word", `${name} takes ${usage}`);
    run(context, clauses);
  });

export const VECTOR_CODES = [
  setter(
    "G101",
    /^V1(V0)+$/,
    "a vector to turn about, an angle, and the vectors to turn",
    (context, [about, ...turned]) => {
      const matrix = rotation(inSpace(context, about.name), about.values[0]);
      for (const { name } of turned)
        context.own.set(vectorSlot(name), { factors: apply(matrix, vectorOf(context, name).factors), origin: 0 });
    },
  ),
  setter("G102", /^V0(A1)+$/, "a vector, then axes with their factors", (context, [vector, ...axes]) => {
    const factors = ORIGIN.slice();
    for (const { name, values } of axes) factors[AXES.indexOf(name as Axis)] += values[0];
    if (Math.hypot(...factors) === 0) throw new Fault("bad-value", `${vector.name} would have no length`);
    context.own.set(vectorSlot(vector.name), { factors, origin: 0 });
  }),
  setter(
    "G103",
    /^P[23]$/,
    "a polar transform, an angle, a radius and perhaps an offset",
    (context, [{ name, values }]) => {
      const [angle, radius, height = 0] = values;
      const { point, unit } = context.motion;
      const spoke = spokeOf(context, name)(angle, radius * unit, height * unit);
      setPolar(context, name, { center: point.map((value, axis) => value - spoke[axis]), radius: radius * unit });
    },
  ),
  setter("G104", /^P0V0$/, "a polar transform and a vector", (context, [polar, vector]) =>
    setPolar(context, polar.name, { normal: vector.name }),
  ),
  setter("G105", /^P0V0$/, "a polar transform and a vector", (context, [polar, vector]) =>
    setPolar(context, polar.name, { zero: vector.name }),
  ),
  setter("G107", /^V0$/, "a vector, such as VZ", ({ own }, [{ name }]) => own.set(DRILL_VECTOR, name)),
  setter("G108", /^V1$/, "a vector and a value", (context, [{ name, values }]) => {
    const { factors, origin } = vectorOf(context, name);
    context.own.set(vectorSlot(name), {
      factors,
      origin: origin + values[0] - readingOf(context, name, context.motion.point),
    });
  }),
  defineCode("G69", {
    group: "transform",
    run({ own }) {
      for (const axis of AXES) own.set(vectorSlot(`V${axis}`), undefined);
      for (const name of Object.keys(POLARS)) own.set(polarSlot(name), undefined);
    },
  }),
];
