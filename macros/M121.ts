// M121: parks the machine.
import type { Machine } from "toolpost";
import { park } from "./lib/park.ts";

export default function (m: Machine): void {
  park(m);
}
