import { globSync, readFileSync } from 'node:fs';
import { SERVICES } from '#runtime';
import { ROOT } from '#test/environment';
import { describeWithKubectl, ofKind, render, selects } from './kubernetes.js';
import { validate } from './schemas.js';

/** The services that an app's source connects to. */
function calledBy(app: string) {
  if (app === 'gateway') return [...SERVICES];
  const source = globSync(`${ROOT}apps/${app}/src/**/*.ts`)
    .map((path) => readFileSync(path, 'utf8'))
    .join('');
  return SERVICES.filter((name) => new RegExp(`(Connection\\.to|connect)\\('${name}'\\)`).test(source));
}

for (const overlay of ['dev', 'production']) {
  describeWithKubectl(`the ${overlay} overlay`, () => {
    let manifests: any[];
    beforeAll(async () => void (manifests = await render(overlay)));
    const podOf = (app: string) =>
      ofKind(manifests, 'Deployment').find(({ metadata }) => metadata.name === `recon-${app}`).spec.template;

    it('is valid by the schemas of Kubernetes and CloudNativePG', async () => {
      expect(ofKind(manifests, 'Deployment')).toHaveLength(SERVICES.length + 1);
      for (const manifest of manifests) await validate(manifest);
    });

    it.each([
      ['a wrong type', { minReadySeconds: 'soon' }, /minReadySeconds/],
      ['a missing field', { selector: undefined }, /selector/],
      ['a misspelt field', { replica: 2 }, /replica/],
    ])('would not be with %s', async (_, change, complaint) => {
      const [deployment] = ofKind(manifests, 'Deployment');
      await expect(validate({ ...deployment, spec: { ...deployment.spec, ...change } })).rejects.toThrow(
        complaint,
      );
    });

    it('restricts every pod, and holds no secret', () => {
      expect(ofKind(manifests, 'Secret')).toEqual([]);
      for (const { spec } of ofKind(manifests, 'Deployment', 'Job', 'StatefulSet')) {
        expect(spec.template.spec).toMatchObject({
          automountServiceAccountToken: false,
          securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
          containers: [
            {
              resources: { limits: { memory: expect.any(String) } },
              securityContext: {
                allowPrivilegeEscalation: false,
                readOnlyRootFilesystem: true,
                capabilities: { drop: ['ALL'] },
              },
            },
          ],
        });
      }
    });

    it.each(['gateway', ...SERVICES])('scales %s, and gives it time to drain', (app) => {
      const { metadata, spec } = podOf(app);
      const scaled = ofKind(manifests, 'HorizontalPodAutoscaler').map(
        (each) => each.spec.scaleTargetRef.name,
      );
      const budgets = ofKind(manifests, 'PodDisruptionBudget').filter((each) =>
        selects(each.spec.selector, metadata.labels),
      );
      const drainSeconds = ofKind(manifests, 'ConfigMap')[0].data.RECON_DRAIN_TIMEOUT_MS / 1000;
      expect(scaled).toContain(`recon-${app}`);
      expect(budgets).toHaveLength(1);
      expect(spec.terminationGracePeriodSeconds).toBeGreaterThan(
        spec.containers[0].lifecycle.preStop.sleep.seconds + drainSeconds,
      );
    });

    it('routes the Ingress to the gateway', () => {
      const [{ backend }] = ofKind(manifests, 'Ingress')[0].spec.rules[0].http.paths;
      const { spec } = ofKind(manifests, 'Service').find(
        ({ metadata }) => metadata.name === backend.service.name,
      );
      expect(podOf('gateway').metadata.labels).toMatchObject(spec.selector);
    });

    it.each(['gateway', ...SERVICES])('lets %s reach just the services that it calls', (app) => {
      const admits = (service: string) =>
        ofKind(manifests, 'NetworkPolicy')
          .filter(({ spec }) => selects(spec.podSelector, podOf(service).metadata.labels))
          .flatMap(({ spec }) => spec.ingress ?? [])
          .filter(({ ports }) => ports.some(({ port }: any) => port === 50051))
          .flatMap(({ from }) => from)
          .some(({ podSelector }) => selects(podSelector, podOf(app).metadata.labels));
      expect(SERVICES.filter(admits)).toEqual(calledBy(app));
    });
  });
}
