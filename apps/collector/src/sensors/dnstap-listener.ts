import { once } from 'node:events';
import { chmod, lstat, rm } from 'node:fs/promises';
import { connect, createServer, type Socket } from 'node:net';
import { type BeforeApplicationShutdown, Injectable, type OnModuleInit } from '@nestjs/common';
import { ImportOptions } from '#contracts/collector/v1/collector';
import { checkOptions, FrameReader, Handshake } from '#formats';
import { Clock, log, messageOf, StartupError } from '#runtime';
import { ImportRepository } from '../imports/storage/import.repository.js';
import { Stores } from '../stores.js';
import { type DnstapSettings, dnstapSettings, isAmong } from './dnstap-settings.js';
import { DnstapStream } from './dnstap-stream.js';

const MAX_CONNECTIONS = 128;
const HANDSHAKE_MS = 10_000;

/** Accepts dnstap connections from resolvers. Each connection has its own batches, so a bad one harms no other. */
@Injectable()
export class DnstapListener implements OnModuleInit, BeforeApplicationShutdown {
  private readonly server = createServer({
    allowHalfOpen: true,
    keepAlive: true,
    keepAliveInitialDelay: 60_000,
  });
  private readonly serving = new Map<Socket, Promise<void>>();

  constructor(
    private readonly imports: ImportRepository,
    private readonly stores: Stores,
    private readonly clock: Clock,
  ) {}

  async onModuleInit(): Promise<void> {
    const settings = dnstapSettings();
    if (!settings) return;
    const { listen } = settings;
    this.server.maxConnections = MAX_CONNECTIONS;
    this.server.on('connection', (socket) => this.accept(socket, settings));
    this.server.on('drop', () => log.warn(`refused a dnstap sender: ${MAX_CONNECTIONS} are connected`));
    try {
      if ('path' in listen && (await isStaleSocket(listen.path))) await rm(listen.path);
      await once(this.server.listen(listen), 'listening');
      if ('path' in listen) await chmod(listen.path, 0o660);
    } catch (error) {
      throw new StartupError(`RECON_DNSTAP_LISTEN: ${messageOf(error)}`);
    }
    this.server.on('error', (error) => log.warn(`the dnstap listener: ${error.message}`));
    log.info(listen, 'listening for dnstap');
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.server.close();
    for (const socket of this.serving.keys()) socket.destroy();
    await Promise.all(this.serving.values());
  }

  private accept(socket: Socket, { listen, allowed, owner, source }: DnstapSettings): void {
    // The reading loop reports errors. This handler keeps one that comes after the loop from crashing the process.
    socket.on('error', () => {});
    if ('host' in listen && !isAmong(allowed, socket.remoteAddress ?? '')) {
      log.warn(
        { peer: socket.remoteAddress },
        'refused a dnstap sender that RECON_DNSTAP_ALLOW does not list',
      );
      return void socket.destroy();
    }
    const stream = new DnstapStream(
      () => checkOptions(ImportOptions.create({ owner }), this.clock),
      { file: 'dnstap', owner, keyId: '', source },
      this.imports,
      this.stores,
    );
    this.serving.set(
      socket,
      this.serve(socket, stream).finally(() => this.serving.delete(socket)),
    );
  }

  private async serve(socket: Socket, stream: DnstapStream): Promise<void> {
    const peer = socket.remoteAddress;
    const handshake = new Handshake();
    const handshakeTimeout = setTimeout(() => {
      if (handshake.state === 'new' || handshake.state === 'accepted')
        socket.destroy(new Error('no START came'));
    }, HANDSHAKE_MS);
    try {
      await read(socket, handshake, stream);
    } catch (error) {
      if (this.server.listening) log.warn({ peer }, `closed a dnstap connection: ${messageOf(error)}`);
      socket.destroy();
    }
    clearTimeout(handshakeTimeout);
    await stream.close();
    socket.end(handshake.closingFrame, () => socket.destroy());
  }
}

/** The socket is not read while the stream has no room, which slows the sender down. */
async function read(socket: Socket, handshake: Handshake, stream: DnstapStream): Promise<void> {
  const frames = new FrameReader();
  for await (const chunk of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    for (const frame of frames.write(chunk)) {
      const answer = handshake.take(frame);
      if (answer) socket.write(answer);
      if (frame.kind === 'data') await stream.add(frame.payload);
      if (handshake.state === 'stopped') return;
    }
  }
  frames.end();
}

/** Whether the path is a socket that a killed process left behind. */
async function isStaleSocket(path: string): Promise<boolean> {
  if (!(await lstat(path).catch(() => undefined))?.isSocket()) return false;
  const probe = connect(path);
  try {
    await once(probe, 'connect');
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ECONNREFUSED';
  } finally {
    probe.destroy();
  }
}
