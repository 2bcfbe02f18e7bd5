// A plasma table has nothing to change, so M6 only takes note of the tool. A scribe's offset then comes with G43.
import type { Machine } from "toolpost";

export default function (m: Machine): void {
  m.setTool(m.tool.selected);
}
