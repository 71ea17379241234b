/** A service accepts an upload long before this many messages. One of release 0.1.0 never says that it has. */
const MOST_KEPT = 1000;

/** Keeps the messages of an upload until a service has accepted it, so that one turned away can start again. */
export class Replay<Message> {
  private readonly source: AsyncIterator<Message>;
  private kept: Promise<IteratorResult<Message>>[] | undefined = [];

  constructor(messages: AsyncIterable<Message> | Iterable<Message>) {
    this.source = (async function* () {
      yield* messages;
    })();
  }

  get canRestart(): boolean {
    return this.kept !== undefined;
  }

  /** The messages from the first. Leaving the loop early does not close the source. */
  async *fromStart(): AsyncGenerator<Message> {
    const earlier = [...(this.kept ?? [])];
    for (;;) {
      const next = await (earlier.shift() ?? this.readNext());
      if (next.done) return;
      yield next.value;
    }
  }

  forget(): void {
    this.kept = undefined;
  }

  /** Closes the source. It is not waited for, since the source may itself be waiting for its next message. */
  close(): void {
    this.source.return?.().catch(() => {});
  }

  private readNext(): Promise<IteratorResult<Message>> {
    const next = this.source.next();
    if (this.kept && this.kept.push(next) > MOST_KEPT) this.forget();
    return next;
  }
}
