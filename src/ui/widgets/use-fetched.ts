import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { requestJson } from "../link/http.ts";
import { reported } from "../shell/notices.tsx";

/** What a route answers, null until it has, and what asks again. It also does so when `version` changes. */
export function useFetched<Answer>(path: string, version?: unknown): [Answer | null, () => Promise<void>] {
  const answer = useSignal<Answer | null>(null);
  async function refresh(): Promise<void> {
    answer.value = (await reported(requestJson<Answer>("GET", path))) ?? answer.peek();
  }
  useEffect(() => void refresh(), [path, version]);
  return [answer.value, refresh];
}
