// G100 X Y D<circle's diameter> L<holes> P<first angle> Z<bottom> R<retract> F<feed> Q<peck>: drills a bolt circle.
import type { Machine, Words } from "toolpost";

export default function (m: Machine, words: Words): void {
  const need = (letter: keyof Words, what: string): number => words[letter] ?? m.fail(`G100 needs ${letter}, ${what}`);
  if (m.modes.distance === "incremental") m.fail("G100 takes absolute positions", "Put G90 before it.");
  // Words come as they were written, and a macro works in mm.
  const mm = m.modes.units === "inch" ? 25.4 : 1;
  const radius = (need("D", "the circle's diameter") * mm) / 2;
  const holes = need("L", "the number of holes");
  if (!Number.isInteger(holes) || holes < 1) m.fail(`L${holes} is not a number of holes`);
  const [bottom, retract] = [need("Z", "the bottom") * mm, need("R", "the retract height") * mm];
  const here = m.position();
  const [centerX, centerY] = [
    words.X === undefined ? here.X : words.X * mm,
    words.Y === undefined ? here.Y : words.Y * mm,
  ];

  // The line's F is already the feed in force.
  const cycle = words.Q ? `G83 Q${(words.Q * mm).toFixed(4)}` : "G81";
  for (let hole = 0; hole < holes; hole++) {
    const angle = (((words.P ?? 0) + (360 * hole) / holes) * Math.PI) / 180;
    const [x, y] = [centerX + radius * Math.cos(angle), centerY + radius * Math.sin(angle)];
    m.gcode(`G98 ${cycle} X${x.toFixed(4)} Y${y.toFixed(4)} Z${bottom.toFixed(4)} R${retract.toFixed(4)}`);
  }
}
