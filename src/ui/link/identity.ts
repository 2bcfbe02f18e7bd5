const TOKEN = "toolpost.token";
const CLIENT = "toolpost.client";

/** Takes the token out of the address that `serve` printed, so that it is not left on show. True if there was one. */
export function takeTokenFromAddress(): boolean {
  const given = /^#token=([\w-]+)/.exec(location.hash)?.[1];
  if (!given) return false;
  localStorage.setItem(TOKEN, given);
  history.replaceState(null, "", location.pathname);
  return true;
}

export const token = (): string => localStorage.getItem(TOKEN) ?? "";

/** Takes the token alone, or the whole address with it. */
export const storeToken = (text: string): void => localStorage.setItem(TOKEN, /[\w-]*$/.exec(text.trim())?.[0] ?? "");

export const forgetToken = (): void => localStorage.removeItem(TOKEN);

export function renewClientId(): string {
  const id = crypto.getRandomValues(new Uint32Array(4)).join("-");
  sessionStorage.setItem(CLIENT, id);
  return id;
}

/** One per tab. It outlasts a reload, and so does control of the machine. */
export const clientId = (): string => sessionStorage.getItem(CLIENT) ?? renewClientId();
