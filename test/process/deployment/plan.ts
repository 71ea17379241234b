/** A container as a deployment file describes it, with its secrets filled in. */
export interface Container {
  args: string[];
  variables: Record<string, string>;
}

export type Probe =
  { command: string[] } | { httpGet: { path: string; port: number } } | { grpc: { port: number } };

export interface Server extends Container {
  /** The name by which others find it, and the ports that they find there. */
  host: string;
  ports: number[];
  probes: Probe[];
}

/** What Compose or Kubernetes would run. */
export interface Plan {
  database: { host: string; name: string; setup: string[]; logins: Record<string, string> };
  migrations: Container[];
  servers: Server[];
}

/** The value that the tests give a secret. Its punctuation would break a URL. */
export const secret = (name: string) => `the/secret#called:${name}@in-a-test`;
