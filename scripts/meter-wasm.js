// Makes a WebAssembly module call its host now and then, whatever it is doing.
//
// The module gets a global of fuel. Each turn of a loop burns one unit, and a copy or fill of memory one for every
// 16 bytes. When none is left, an added function fills it up again and calls an import, which may throw to end the
// run. The function, its type and the globals go after all the others, so no index in the module changes.
const SECTION = { type: 1, import: 2, function: 3, global: 6, code: 10 };
const OP = {
  ...{ loop: 0x03, if: 0x04, end: 0x0b, call: 0x10, drop: 0x1a, get: 0x23, set: 0x24, const: 0x41 },
  ...{ less: 0x48, subtract: 0x6b, shiftRight: 0x76, extended: 0xfc },
};
const [COPY, FILL] = [10, 11];
const [I32, NO_RESULT, FUNCTION_TYPE, MUTABLE] = [0x7f, 0x40, 0x60, 1];

/** What follows an opcode: `[first, last, how many LEB128 numbers, how many plain bytes]`. */
const IMMEDIATES = [
  [0x00, 0x01, 0, 0],
  [0x02, 0x04, 1, 0],
  [0x05, 0x05, 0, 0],
  [0x0b, 0x0b, 0, 0],
  [0x0c, 0x0d, 1, 0],
  [0x0f, 0x0f, 0, 0],
  [0x10, 0x10, 1, 0],
  [0x11, 0x11, 2, 0],
  [0x1a, 0x1b, 0, 0],
  [0x20, 0x24, 1, 0],
  [0x28, 0x3e, 2, 0],
  [0x3f, 0x42, 1, 0],
  [0x43, 0x43, 0, 4],
  [0x44, 0x44, 0, 8],
  [0x45, 0xc4, 0, 0],
];
const BRANCH_TABLE = 0x0e;

class Reader {
  at = 0;

  constructor(bytes) {
    this.bytes = bytes;
  }

  get done() {
    return this.at >= this.bytes.length;
  }

  byte() {
    return this.bytes[this.at++];
  }

  number() {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  numbers(count) {
    for (let i = 0; i < count; i++) this.number();
  }

  sized() {
    const length = this.number();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }
}

/** LEB128 of a number that is not negative, in a form that reads the same signed and unsigned. */
const leb = (value) => (value < 64 ? [value] : [(value & 127) | 128, ...leb(value >>> 7)]);
const join = (...parts) => Buffer.concat(parts.map((part) => Uint8Array.from(part)));
const sized = (bytes) => join(leb(bytes.length), bytes);
const countOf = (section) => new Reader(section).number();

function append(section, ...items) {
  const reader = new Reader(section);
  return join(leb(reader.number() + items.length), section.subarray(reader.at), ...items);
}

function functionImports(section) {
  const reader = new Reader(section);
  const names = [];
  for (let left = reader.number(); left > 0; left--) {
    const [, name, kind] = [reader.sized(), reader.sized().toString(), reader.byte()];
    if (kind !== 0 && kind !== 2) throw new Error("only functions and a memory may be imported");
    if (kind === 0) names.push(name);
    reader.numbers(kind === 0 ? 1 : 1 + (reader.byte() & 1));
  }
  return names;
}

/** Reads past one instruction. Returns whether it opens a loop, or copies or fills memory. */
function readInstruction(reader) {
  const op = reader.byte();
  if (op === BRANCH_TABLE) return reader.numbers(reader.number() + 1);
  if (op === OP.extended) {
    const kind = reader.number();
    if (kind < 8) return undefined;
    if (kind !== COPY && kind !== FILL) throw new Error(`unknown instruction 0xfc ${kind}`);
    reader.numbers(kind === COPY ? 2 : 1);
    return "bulk";
  }
  const known = IMMEDIATES.find(([first, last]) => op >= first && op <= last);
  if (!known) throw new Error(`unknown instruction 0x${op.toString(16)}`);
  reader.numbers(known[2]);
  reader.at += known[3];
  return op === OP.loop ? "loop" : undefined;
}

function meterBody(body, { perTurn, perBulk }) {
  const reader = new Reader(body);
  reader.numbers(2 * reader.number());
  const parts = [];
  let copied = 0;
  while (!reader.done) {
    const start = reader.at;
    const kind = readInstruction(reader);
    if (!kind) continue;
    const cut = kind === "loop" ? reader.at : start;
    parts.push(body.subarray(copied, cut), kind === "loop" ? perTurn : perBulk);
    copied = cut;
  }
  return sized(join(...parts, body.subarray(copied)));
}

/** `poll` names an imported function from i32 to i32. It is called with 0 after every `units` of fuel. */
export function meterWasm(bytes, poll, units) {
  const reader = new Reader(bytes.subarray(8));
  const sections = [];
  while (!reader.done) sections.push([reader.byte(), reader.sized()]);
  const old = Object.fromEntries(sections);
  const imports = functionImports(old[SECTION.import]);
  if (!imports.includes(poll)) throw new Error(`the module does not import "${poll}"`);
  const [fuel, length] = [0, 1].map((index) => leb(countOf(old[SECTION.global]) + index));
  const refuel = leb(imports.length + countOf(old[SECTION.function]));

  const burn = (...amount) => [
    ...[OP.get, ...fuel, ...amount, OP.subtract, OP.set, ...fuel],
    ...[OP.get, ...fuel, OP.const, 0, OP.less, OP.if, NO_RESULT, OP.call, ...refuel, OP.end],
  ];
  const perTurn = burn(OP.const, 1);
  const perBulk = [OP.set, ...length, OP.get, ...length, ...burn(OP.get, ...length, OP.const, 4, OP.shiftRight)];
  const code = new Reader(old[SECTION.code]);
  const bodies = Array.from({ length: code.number() }, () => meterBody(code.sized(), { perTurn, perBulk }));
  const full = [OP.const, ...leb(units)];
  const callPoll = [OP.const, 0, OP.call, ...leb(imports.indexOf(poll)), OP.drop];
  const global = [I32, MUTABLE, ...full, OP.end];
  const changed = {
    [SECTION.type]: append(old[SECTION.type], [FUNCTION_TYPE, 0, 0]),
    [SECTION.function]: append(old[SECTION.function], leb(countOf(old[SECTION.type]))),
    [SECTION.global]: append(old[SECTION.global], global, global),
    [SECTION.code]: join(leb(bodies.length + 1), ...bodies, sized([0, ...full, OP.set, ...fuel, ...callPoll, OP.end])),
  };
  return join(bytes.subarray(0, 8), ...sections.flatMap(([id, section]) => [[id], sized(changed[id] ?? section)]));
}
