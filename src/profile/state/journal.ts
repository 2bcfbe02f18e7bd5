/** Where a job was when it ended early. */
export interface Interruption {
  path: string;
  line: number;
  block: number;
  /** False if the file has been edited since, so that the line may mean something else. */
  unchanged: boolean;
}
