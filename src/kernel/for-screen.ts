// The kernel's door for the page. It holds types alone, so that none of the kernel's code goes to the browser.
export type * from "./commands.ts";
export type * from "./state.ts";
export type * from "./status.ts";
