import { execFile } from 'node:child_process';
import { devNull } from 'node:os';
import { promisify } from 'node:util';
import { parseAllDocuments } from 'yaml';
import { startHttpServer } from '#test/http-server';
import { ROOT } from '#test/environment';
import { describeWith } from '#test/programs';
import { type Container, type Plan, secret } from './plan.js';

export const describeWithKubectl = describeWith('kubectl', ['which', 'kubectl']);

export async function render(overlay: string): Promise<any[]> {
  // Some builds of kubectl ask the current cluster for its version before any command.
  const cluster = await startHttpServer();
  try {
    const { stdout } = await promisify(execFile)(
      'kubectl',
      ['kustomize', `${ROOT}k8s/overlays/${overlay}`, `--server=${cluster.url}`],
      { env: { ...process.env, KUBECONFIG: devNull } },
    );
    return parseAllDocuments(stdout).map((document) => document.toJS());
  } finally {
    await cluster.stop();
  }
}

export const ofKind = (manifests: any[], ...kinds: string[]) =>
  manifests.filter(({ kind }) => kinds.includes(kind));

export function selects({ matchLabels = {}, matchExpressions = [] }: any, labels: Record<string, string>) {
  return (
    Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
    matchExpressions.every(
      ({ key, operator, values }: any) => values.includes(labels[key]) === (operator === 'In'),
    )
  );
}

function containerOf(manifests: any[], { metadata, spec }: any, roles: any[]): Container {
  const [{ args, env, envFrom }] = spec.containers;
  const settings = ofKind(manifests, 'ConfigMap').find(
    (map) => map.metadata.name === envFrom[0].configMapRef.name,
  );
  const variables = { ...settings.data };
  for (const { name, valueFrom } of env) {
    const { fieldRef, secretKeyRef: from } = valueFrom;
    if (fieldRef) variables[name] = metadata.labels[fieldRef.fieldPath.split("'")[1]];
    else if (from.key === 'username')
      variables[name] = roles.find((role) => role.passwordSecret.name === from.name).name;
    else variables[name] = secret(`${from.name}.${from.key}`);
  }
  return {
    args: args.map((arg: string) => arg.replace(/\$\((\w+)\)/, (_, name) => variables[name])),
    variables,
  };
}

/** What an overlay on CloudNativePG would run. */
export function kubernetesPlan(manifests: any[]): Plan {
  const [{ metadata, spec: cluster }] = ofKind(manifests, 'Cluster');
  const roles = cluster.managed.roles.filter((role: any) => role.login);
  return {
    database: {
      host: `${metadata.name}-rw`,
      name: cluster.bootstrap.initdb.database,
      setup: cluster.bootstrap.initdb.postInitApplicationSQL,
      logins: Object.fromEntries(
        roles.map((role: any) => [role.name, secret(`${role.passwordSecret.name}.password`)]),
      ),
    },
    migrations: ofKind(manifests, 'Job').map(({ spec }) => containerOf(manifests, spec.template, roles)),
    servers: ofKind(manifests, 'Deployment').map(({ spec: { template } }) => {
      const service = ofKind(manifests, 'Service').find(({ spec }) =>
        selects({ matchLabels: spec.selector }, template.metadata.labels),
      );
      const [{ startupProbe, livenessProbe, readinessProbe }] = template.spec.containers;
      return {
        ...containerOf(manifests, template, roles),
        host: service.metadata.name,
        ports: service.spec.ports.map(({ port }: any) => port),
        probes: [startupProbe, livenessProbe, readinessProbe],
      };
    }),
  };
}
