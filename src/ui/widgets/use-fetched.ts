import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { problemIn, requestJson } from "../link/http.ts";
import { report } from "../shell/notices.tsx";

/** What a route answers, null until it has, and what asks again. It also does so when `version` changes. */
export function useFetched<Answer>(path: string, version?: unknown): [Answer | null, () => Promise<void>] {
  const answer = useSignal<Answer | null>(null);
  async function refresh(): Promise<void> {
    try {
      answer.value = await requestJson<Answer>("GET", path);
    } catch (error) {
      report(problemIn(error));
    }
  }
  useEffect(() => void refresh(), [path, version]);
  return [answer.value, refresh];
}
