import { computed, effect, signal } from "@preact/signals";
import { request } from "../link/http.ts";
import { link, live } from "../link/state.ts";
import { decodePath, type Path } from "./path.ts";

/** The loaded job's toolpath. It is fetched once for each rehearsal, whichever page is on show. */
export const jobPath = signal<Path | null>(null);

const wanted = computed(() => live.job?.toolpathVersion ?? null);
let fetched: string | null = null;

async function fetchPath(version: string): Promise<void> {
  const path = decodePath(await (await request("GET", "/job/toolpath")).arrayBuffer());
  if (version !== wanted.value) return;
  fetched = version;
  jobPath.value = path;
}

effect(() => {
  const version = wanted.value;
  if (version === null) jobPath.value = null;
  // A failure means that the job or the connection has gone, and either brings this round again.
  else if (link.value === "online" && version !== fetched) fetchPath(version).catch(() => undefined);
});
