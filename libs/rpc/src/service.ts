import 'reflect-metadata';
import type { Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { throwError } from 'rxjs';
import {
  frameworkLog,
  listenAddressOf,
  log,
  Periodic,
  type Running,
  runProcess,
  type ServiceName,
} from '#runtime';
import { protectionAt } from './security.js';
import { GrpcTransport } from './transport.js';

/** Something that a service cannot answer without. */
export interface HealthDependency {
  /** Rejects while it does not work. */
  ping(): Promise<void>;
}

const HEALTH_PAUSE_MS = 1000;

/** Runs a module as this process's gRPC service, until a signal stops it. */
export function runService(
  name: ServiceName,
  module: Type,
  dependency?: Type<HealthDependency>,
): Promise<void> {
  return runProcess(name, () => openService(name, module, dependency));
}

/** Starts to serve a module over gRPC. It reports itself healthy while its dependency is. */
export async function openService(
  name: ServiceName,
  module: Type,
  dependency?: Type<HealthDependency>,
): Promise<Running> {
  const address = listenAddressOf(name);
  const transport = new GrpcTransport(address, protectionAt(address));
  const app = await NestFactory.createMicroservice(module, {
    strategy: transport,
    logger: frameworkLog,
    abortOnError: false,
  });
  // Nest's default filter would replace a typed failure with a bare message.
  app.useGlobalFilters({ catch: (error: unknown) => throwError(() => error) });
  await app.listen();
  const watch = dependency && watchHealth(transport, app.get(dependency));
  log.info({ address }, 'listening');
  return {
    waitingFor: () => (watch?.failing ? ['database'] : []),
    close: async () => {
      watch?.stop();
      // Calls finish first, while the providers that they use are still open.
      await transport.close();
      await app.close();
    },
  };
}

function watchHealth(transport: GrpcTransport, dependency: HealthDependency): Periodic {
  return new Periodic('the health check', HEALTH_PAUSE_MS, async () => {
    try {
      await dependency.ping();
      transport.setServing(true);
    } catch (error) {
      transport.setServing(false);
      throw error;
    }
  }).start();
}
