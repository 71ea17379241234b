import { addressVariableOf, type ServiceName, SERVICES } from '#runtime';

export type Addressed = Partial<Record<ServiceName, { address: string }>>;

/** The settings that lead a gateway to these services, and to a closed port for the others. */
export function addressesOf(services: Addressed) {
  return Object.fromEntries(
    SERVICES.map((name) => [addressVariableOf(name), services[name]?.address ?? '127.0.0.1:9']),
  );
}

/** Asking also makes the gateway connect, so that a test's first request is like any other. */
export async function hasReached(gatewayUrl: string, services: Addressed): Promise<boolean> {
  const reply = await fetch(`${gatewayUrl}/readyz`).catch(() => undefined);
  const state: any = await reply?.json();
  return state?.waiting_for.every((name: string) => !(name in services)) ?? false;
}
