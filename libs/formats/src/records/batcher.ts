export interface BatcherOptions<Contents, Batch> {
  /** A batch is full once it has this many records. */
  readonly maxRecords?: number;
  /** A batch is also full once the sizes of its records add up to this. */
  readonly maxSize?: number;
  /** Set where the store needs a last batch even if the file has no records. */
  readonly sendsEmpty?: boolean;
  /** Makes the empty lists that the records of one batch are collected in. */
  readonly empty: () => Contents;
  /** Turns the collected records into requests to a store. `isLast` is true at the end of the file. */
  readonly pack: (contents: Contents, isLast: boolean) => Batch[];
}

/** Checks and normalises the records of one kind that a format reads, and collects them in batches. */
export interface RecordSink<Batch> {
  readonly batcher: Pick<Batcher<unknown, Batch>, 'take' | 'end'>;
  /** Called once the whole file has been read. Throws if the file must be refused. */
  verify(): void;
}

/**
 * Cuts a series of records into batches of a bounded size. A full batch is cut only when another record arrives, so
 * the batch that `end` cuts is always the last one, and can be marked as such.
 */
export class Batcher<Contents, Batch> {
  private readonly ready: Batch[] = [];
  private readonly maxRecords: number;
  private readonly maxSize: number;
  private contents: Contents;
  private records = 0;
  private size = 0;

  constructor(private readonly options: BatcherOptions<Contents, Batch>) {
    this.maxRecords = options.maxRecords ?? Infinity;
    this.maxSize = options.maxSize ?? Infinity;
    this.contents = options.empty();
  }

  /** Counts one more record, and returns the lists that the caller must add it to. */
  next(size = 0): Contents {
    if (this.records >= this.maxRecords || this.size >= this.maxSize) this.cut(false);
    this.records++;
    this.size += size;
    return this.contents;
  }

  /** Removes and returns the batches that have been cut so far. */
  take(): Batch[] {
    return this.ready.splice(0);
  }

  /** Cuts the last batch, and returns it with any others that have not been taken. */
  end(): Batch[] {
    if (this.records > 0 || this.options.sendsEmpty) this.cut(true);
    return this.take();
  }

  private cut(isLast: boolean): void {
    this.ready.push(...this.options.pack(this.contents, isLast));
    this.contents = this.options.empty();
    this.records = 0;
    this.size = 0;
  }
}
