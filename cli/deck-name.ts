/** Whether a file is named as simulators name a whole deck. */
export function isDeckName(name: string): boolean {
  return /\.data(\.gz)?$/i.test(name);
}
