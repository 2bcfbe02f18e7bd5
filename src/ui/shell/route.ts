import { signal } from "@preact/signals";
import { cancelQuestion } from "../widgets/dialogs.tsx";

const read = () => /^#\/(\w+)(?:\/(\w+))?/.exec(location.hash)?.slice(1) ?? [];

/** The page and its tab. They are kept in the address, so a reload comes back to them. */
export const route = signal<(string | undefined)[]>(read());

export function go(page: string, tab?: string): void {
  location.hash = tab ? `/${page}/${tab}` : `/${page}`;
  follow();
}

function follow(): void {
  if (read().join() === route.peek().join()) return;
  cancelQuestion();
  route.value = read();
}

addEventListener("hashchange", follow);
