import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';

export interface HeldCommit {
  /** The address at which the proxy was reached, which tells the replicas apart. */
  host: string;
  /** Cuts the connection, so that the transaction is rolled back. */
  drop(): void;
  /** Lets the transaction commit, and cuts the connection in place of the reply. */
  loseReply(): void;
}

interface Trap {
  statement: string;
  skip: number;
  /** It springs on every commit, rather than on one. */
  lasts?: boolean;
  spring(commit: HeldCommit): void;
}

/** A TCP proxy before PostgreSQL that can hold a COMMIT back, so that a fault strikes at a known point. */
export async function startCommitProxy(hosts: string[], port: number, databasePort: number) {
  const traps = new Set<Trap>();

  function relay(client: Socket) {
    const server = connect({ port: databasePort, host: '127.0.0.1', noDelay: true });
    const drop = () => [client, server].forEach((socket) => socket.destroy());
    for (const socket of [client, server]) socket.on('error', drop).on('close', drop);
    server.pipe(client);
    let matched: Trap | undefined;
    client.on('data', (data: Buffer) => {
      matched ??= [...traps].find(({ statement }) => data.includes(statement));
      if (!matched || !data.includes('COMMIT\0')) return void server.write(data);
      const trap = matched;
      matched = undefined;
      if (trap.skip-- > 0 || !(trap.lasts ? traps.has(trap) : traps.delete(trap)))
        return void server.write(data);
      const loseReply = () => void server.unpipe(client).once('data', drop).resume().write(data);
      trap.spring({ host: client.localAddress!, drop, loseReply });
    });
  }

  const listeners = hosts.map((host) => createServer({ noDelay: true }, relay).listen(port, host));
  await Promise.all(listeners.map((listener) => once(listener, 'listening')));
  return {
    /** Holds the commit of a transaction that has run a statement, after letting `skip` of them pass. */
    holdCommit: (statement: string, skip = 0) =>
      new Promise<HeldCommit>((spring) => traps.add({ statement, skip, spring })),
    /** Loses the reply to every commit of a transaction that has run a statement. Gives what ends that. */
    loseReplies(statement: string) {
      const trap: Trap = { statement, skip: 0, lasts: true, spring: (commit) => commit.loseReply() };
      traps.add(trap);
      return async () => traps.delete(trap);
    },
    stop: () => listeners.forEach((listener) => listener.close()),
  };
}
