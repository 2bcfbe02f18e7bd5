export interface Dialect {
  name: string;
}
