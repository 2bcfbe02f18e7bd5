// After a change that did not finish: out of the magazine first, then the operator says which tool is in the spindle.
import type { Point } from "toolpost";
import type { Hardware } from "./hardware";
import { close, describe, type Entry, lastEntry, likeliest, write } from "./journal";
import { magazineOf, pocketOf } from "./magazine";
import { isMeasured, measure } from "./setter";
import { mouthOf, type Pocket } from "./settings";

/** How closely the spindle must stand to a pocket's line to count as in it. */
const NEAR_MM = 0.5;

function isIn(pocket: Pocket, here: Required<Pick<Point, "X" | "Y" | "Z">>): boolean {
  const from = (spot: Pocket["at"]): number => Math.hypot(here.X - spot.X, here.Y - spot.Y);
  return from(pocket.at) + from(mouthOf(pocket)) <= Math.hypot(pocket.fork?.X ?? 0, pocket.fork?.Y ?? 0) + NEAR_MM;
}

/**
 * Takes the spindle back the way it came. Seated with the drawbar closed, it holds the pocket's tool and must leave as
 * a tool does; otherwise the way out is straight up. Does nothing if it is already clear.
 */
export function withdraw(hardware: Hardware): Entry | undefined {
  const { m, settings } = hardware;
  let entry = lastEntry(m);
  if (!entry) return undefined;
  const magazine = magazineOf(hardware);
  const here = m.position("machine");
  const pocket = entry.pocket === undefined ? undefined : magazine.pocket(entry.pocket);
  const inside = pocket !== undefined && here.Z < settings.safe_z && isIn(pocket, here);
  const { arm } = settings.carousel ?? {};
  if (!inside && !hardware.drawbarIsOpen && !(arm && m.status().outputs[arm.output])) return entry;

  m.pause(`${describe(entry)} Stand clear: the spindle will now leave the changer.`);
  const holds = inside && !hardware.drawbarIsOpen && here.Z <= pocket.at.Z + NEAR_MM;
  if (holds || hardware.drawbarIsOpen) entry = { ...entry, stage: holds ? "carrying" : "empty" };
  write(m, entry);
  if (holds) magazine.exit(entry.pocket as number);
  else if (inside) hardware.lift(pocket.at.Z);
  hardware.rise();
  hardware.closeDrawbar();
  magazine.park();
  return entry;
}

export function recover(hardware: Hardware): void {
  const { m } = hardware;
  const entry = withdraw(hardware);
  const question = `${entry ? `${describe(entry)} ` : ""}Look at the spindle: which tool is in it? (0 is none)`;
  const { tool } =
    m.ask(question, { tool: entry ? likeliest(entry) : (m.tool.current ?? 0) }) ?? m.fail("the recovery was cancelled");
  const magazine = magazineOf(hardware);
  const pocket = pocketOf(hardware, magazine, tool);
  hardware.expectTool(tool);
  if (pocket) hardware.expect(magazine.pocket(pocket).input, false, `tool ${tool} is still in pocket ${pocket}`);
  if (isMeasured(hardware, tool, pocket)) hardware.excursion(() => m.setTool(tool, { length_mm: measure(hardware) }));
  else m.setTool(tool);
  close(m);
}
