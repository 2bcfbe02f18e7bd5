// The reports of an XHC WHB04B-4 or -6.
//
//   from it, 8 bytes:   04, random, key, second key, rate switch, axis switch, wheel clicks (signed), check
//   to it, 21 bytes:    FE FD, seed, flags, three coordinates, feed, spindle, 00; sent as three reports of 06 + 7 bytes
//
// How the check byte is made is not fully known, so it is not used; USB has a CRC of its own.

export const USB_ID = { vendor: 0x10ce, product: 0xeb93 };
export const INPUT_LENGTH = 8;
const INPUT_REPORT = 0x04;
export const DISPLAY_REPORT = 0x06;

const FN = 0x0c;

/** Each key's name alone, and with Fn held. Reset and Stop have only one: a hand in a hurry may be on Fn too. */
const KEYS: Record<number, [string, string]> = {
  1: ["reset", "reset"],
  2: ["stop", "stop"],
  3: ["start", "macro-13"],
  4: ["feed-plus", "macro-1"],
  5: ["feed-minus", "macro-2"],
  6: ["spindle-plus", "macro-3"],
  7: ["spindle-minus", "macro-4"],
  8: ["machine-home", "macro-5"],
  9: ["safe-z", "macro-6"],
  10: ["work-home", "macro-7"],
  11: ["spindle", "macro-8"],
  13: ["probe-z", "macro-9"],
  14: ["continuous", "macro-15"],
  15: ["step", "macro-16"],
  16: ["macro-10", "macro-14"],
};

/** What each position of the rate switch means. The display shows a step of 1.0 from the fourth on, so that is what it is. */
const RATES: Record<number, Rate> = {
  13: { step: 0.001, share: 0.02 },
  14: { step: 0.01, share: 0.05 },
  15: { step: 0.1, share: 0.1 },
  16: { step: 1, share: 0.3 },
  26: { step: 1, share: 0.6 },
  27: { step: 1, share: 1 },
};
const FIRST_AXIS = 0x11;

export interface Rate {
  step: number;
  share: number;
}

export interface Reading {
  /** The keys that are down, by code, under the names that they have now. */
  keys: Map<number, string>;
  /** Null at Lead. */
  rate: Rate | null;
  /** 0 to 5, or null at Off. */
  axis: number | null;
  clicks: number;
}

/** A pendant that is switched off or falls asleep sends a report of zeros, and then one of rubbish. */
export function decode(report: DataView): Reading | "asleep" | null {
  if (report.byteLength !== INPUT_LENGTH || report.getUint8(0) !== INPUT_REPORT) return null;
  const [first, second, rate, axis] = [2, 3, 4, 5].map((at) => report.getUint8(at));
  if (rate === 0 && axis === 0) return "asleep";
  const fn = first === FN || second === FN;
  const named = (code: number) => KEYS[code][Number(fn)];
  return {
    keys: new Map([first, second].filter((code) => code in KEYS).map((code) => [code, named(code)])),
    rate: RATES[rate] ?? null,
    axis: axis >= FIRST_AXIS && axis < FIRST_AXIS + 6 ? axis - FIRST_AXIS : null,
    clicks: report.getInt8(6),
  };
}

export interface Display {
  mode: "continuous" | "step";
  /** Shows RESET. */
  alarm: boolean;
  /** Labels the rows X1 Y1 Z1. */
  work: boolean;
  rows: readonly number[];
  feed: number;
  spindle: number;
}

const word = (value: number) => Math.min(0xffff, Math.max(0, Math.round(value)));

export function encode({ mode, alarm, work, rows, feed, spindle }: Display): Buffer[] {
  const data = Buffer.alloc(21);
  data.set([0xfe, 0xfd, 0xfe, (mode === "step" ? 0x01 : 0) | (alarm ? 0x40 : 0) | (work ? 0x80 : 0)]);
  for (const [row, value] of rows.entries()) {
    const tenThousandths = Math.round(Math.abs(value) * 10_000);
    data.writeUInt16LE(word(Math.floor(tenThousandths / 10_000)), 4 + 4 * row);
    data.writeUInt16LE((tenThousandths % 10_000) | (value < 0 && tenThousandths > 0 ? 0x8000 : 0), 6 + 4 * row);
  }
  data.writeUInt16LE(word(feed), 16);
  data.writeUInt16LE(word(spindle), 18);
  return [0, 7, 14].map((at) => Buffer.from([DISPLAY_REPORT, ...data.subarray(at, at + 7)]));
}
