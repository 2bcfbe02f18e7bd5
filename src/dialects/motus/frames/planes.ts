// The tilted work plane and the work-setting transforms:
//
//     program -> tilted plane -> work setting 1 to 7 -> work setting 0 -> table
//                             `> or G92 and G54 to G59.3 ---------------'
import {
  type Affine,
  type Code,
  type CodeContext,
  compose,
  dataCode,
  defineCode,
  Fault,
  IDENTITY,
  invert,
  optional,
  type Position,
  sum,
  type Transform,
  translation,
  WORK_SYSTEMS,
  wrap,
  wrapEach,
  xyz,
} from "../../kit.ts";
import { recall, remember, store, stored } from "../memory.ts";
import { endTipMode, tipMode } from "../tip.ts";
import { readFrame } from "./forms.ts";
import { turnVector } from "./geometry.ts";
import { offsetsMap } from "./points.ts";

const LAST_SETTING = 7;

const planeOf = ({ modes }: CodeContext) => modes.transforms.find(({ name }) => name === "G68.2")?.matrix;
const workSetting = (context: CodeContext, number: number) =>
  stored<Affine>(context, `work setting ${number}`) ?? IDENTITY;
const selected = (context: CodeContext) => recall(context, "work_setting") ?? 0;

/** Puts the selected work setting in force, with this plane inside it. */
export function applyFrames(context: CodeContext, plane: Affine | undefined): void {
  const number = selected(context);
  const transforms: Transform[] = [];
  if (number > 0) {
    const matrix = compose(workSetting(context, 0), workSetting(context, number));
    transforms.push({ name: "G54.4", matrix, replacesOffsets: true });
  }
  if (plane) transforms.push({ name: "G68.2", matrix: plane });
  context.setModes({ transforms });
  if (transforms.length === 0 && tipMode(context) === "indexed") endTipMode(context);
}

function select(context: CodeContext, number: number): void {
  context.compensation.refuse("selecting a coordinate system");
  if (number === selected(context)) return;
  remember(context, "work_setting", number);
  applyFrames(context, planeOf(context));
}

function setWorkSetting(context: CodeContext, number: number, matrix: Affine): void {
  store(context, `work setting ${number}`, matrix);
  applyFrames(context, planeOf(context));
}

/** Moves the selected work setting so that the tool's place reads as `reading`. False if none is selected. */
export function shiftWorkSetting(context: CodeContext, reading: Position): boolean {
  const number = selected(context);
  if (number === 0) return false;
  const by = turnVector(planeOf(context) ?? IDENTITY, sum(xyz(context.motion.point), xyz(reading), -1));
  setWorkSetting(context, number, compose(workSetting(context, number), translation(by)));
  return true;
}

const FRAME_WORDS = optional("PQRIJK");

const planeCode = (name: string, composes: boolean) =>
  dataCode(name, FRAME_WORDS, (context) => {
    const old = planeOf(context) ?? IDENTITY;
    const frame = readFrame(context, compose(composes ? IDENTITY : old, invert(offsetsMap(context))));
    if (frame) applyFrames(context, composes ? compose(old, frame) : frame);
  });

const settingCode = (name: string, composes: boolean) =>
  dataCode(name, { ...FRAME_WORDS, L: "required" }, (context) => {
    const number = context.words.whole("L", 0, LAST_SETTING);
    const base = composes ? workSetting(context, number) : IDENTITY;
    const frame = readFrame(context, invert(base));
    if (frame) setWorkSetting(context, number, compose(base, frame));
  });

function checkOriginWords({ words }: CodeContext): void {
  if (words.whole("L") !== 2) {
    throw new Fault("bad-value", "G10 has only L2 in the motus dialect", {
      remedy: "Set a tool with M105 P3 to P6, and a zero at the tool with M105 P20 to P22.",
    });
  }
  words.whole("P", 1, WORK_SYSTEMS.length);
}

/** Under a work setting the shift does not apply, so no shift could make the tool read as asked. */
const SHIFT_CODE = wrap("G92", {
  run(context, original) {
    if (selected(context) === 0) original();
    else context.warn("no-effect", "G92 was ignored, since G54.4 is in force", "Set a zero with M105 P20 to P22.");
  },
});

export const FRAME_CODES: Code[] = [
  ...wrapEach(WORK_SYSTEMS, { before: (context) => select(context, 0) }),
  defineCode("G54.4", {
    group: "workSystem",
    takes: { P: "required" },
    run: (context) => select(context, context.words.whole("P", 0, LAST_SETTING)),
  }),
  wrap("G10", { takes: { L: "required", P: "required" }, before: checkOriginWords }),
  SHIFT_CODE,
  settingCode("G10.2", false),
  settingCode("G10.4", true),
  planeCode("G68.2", false),
  planeCode("G68.4", true),
  defineCode("G69", { group: "transform", run: (context) => applyFrames(context, undefined) }),
];
