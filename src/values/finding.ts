/** A mistake in some settings. `path` leads to the key at fault, so that its line in the file can be shown. */
export interface Finding {
  path: PropertyKey[];
  message: string;
  remedy?: string;
}
