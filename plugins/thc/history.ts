/** The last few values of something. */
export class History {
  private readonly values: number[];
  private next = 0;
  private sum: number;

  constructor(length: number, first: number) {
    this.values = new Array(length).fill(first);
    this.sum = first * length;
  }

  get oldest(): number {
    return this.values[this.next];
  }

  get mean(): number {
    return this.sum / this.values.length;
  }

  add(value: number): void {
    this.sum += value - this.oldest;
    this.values[this.next] = value;
    this.next = (this.next + 1) % this.values.length;
  }
}
