import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { parse } from 'yaml';
import { ROOT } from '#test/environment';
import { type Plan, secret } from './plan.js';

export function composePlan(): Plan {
  const example = parseEnv(readFileSync(`${ROOT}.env.example`, 'utf8'));
  const text = readFileSync(`${ROOT}docker-compose.yml`, 'utf8').replace(/\$\{(\w+)[^}]*\}/g, (_, name) => {
    if (!(name in example)) throw new Error(`.env.example lacks ${name}`);
    return secret(name);
  });
  const { postgres, migrate, ...servers } = parse(text, { merge: true }).services;
  const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = postgres.environment;
  return {
    database: {
      host: 'postgres',
      name: POSTGRES_DB,
      setup: [],
      logins: { [POSTGRES_USER]: POSTGRES_PASSWORD },
    },
    migrations: [{ args: migrate.command, variables: migrate.environment }],
    servers: Object.entries<any>(servers).map(([host, { command, environment, healthcheck, ports }]) => ({
      host,
      ports: ports?.map((mapping: string) => Number(mapping.split(':').at(-1))) ?? [
        Number(environment.RECON_GRPC_PORT),
      ],
      args: command,
      variables: environment,
      probes: [{ command: healthcheck.test.slice(1) }],
    })),
  };
}
