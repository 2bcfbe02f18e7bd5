const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Bytes as text: UTF-8 if they are that, else the Windows code page that older CAM systems and editors write. */
export function decode(bytes: Uint8Array): string {
  try {
    return UTF8.decode(bytes);
  } catch {
    return new TextDecoder(utf16Of(bytes) ?? "windows-1252").decode(bytes);
  }
}

export function utf16Of([first, second]: Uint8Array): "utf-16le" | "utf-16be" | null {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : null;
}
