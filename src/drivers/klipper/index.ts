import type { OpenBoard } from "../../kernel/for-drivers.ts";
import { KlipperBoard } from "./board.ts";
import type { KlipperSettings } from "./settings.ts";

/** Throws a `Fault` if the board cannot be reached, or does not fit the profile. */
export const openKlipperBoard = (settings: KlipperSettings): Promise<OpenBoard> => KlipperBoard.open(settings);
