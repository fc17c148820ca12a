/** A keyword that bears on the flow and is not acted on. */
export interface PassedOver {
  readonly keyword: string;
  /** The file and line where it first stands. */
  readonly place: string;
  /** What the model is like without it. */
  readonly effect: string;
}

/** What became of the keywords of Eclipse files, each list in the order read. */
export interface KeywordAccount {
  readonly honoured: readonly string[];
  /** They change neither the pore volumes nor the connections. */
  readonly irrelevant: readonly string[];
  readonly passedOver: readonly PassedOver[];
  /** Keywords among those of the rock that Permea does not know, so that it cannot say whether they matter. */
  readonly unknown: readonly string[];
}

export class Account {
  readonly honoured = new Set<string>();
  readonly irrelevant = new Set<string>();
  readonly passedOver = new Map<string, PassedOver>();
  readonly unknown = new Set<string>();
  /** Unknown arrays that have had a warning of their own. */
  readonly misspelt = new Set<string>();

  lists(): KeywordAccount {
    const acted = (keyword: string): boolean => !this.passedOver.has(keyword);
    return {
      honoured: [...this.honoured].filter((keyword) => acted(keyword) && !this.misspelt.has(keyword)),
      irrelevant: [...this.irrelevant].filter((keyword) => acted(keyword) && !this.honoured.has(keyword)),
      passedOver: [...this.passedOver.values()],
      unknown: [...this.unknown, ...this.misspelt],
    };
  }
}
