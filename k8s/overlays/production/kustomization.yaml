# Needs the CloudNativePG operator. Set the image, the host name and the proxies' addresses to your own.
namespace: recon
resources:
  - ../../base
  - postgres.yaml
images:
  - { name: recon, newName: registry.example.com/recon, newTag: 0.2.0 }
configMapGenerator:
  - name: recon-settings
    behavior: merge
    literals:
      - DATABASE_URL=postgres://recon-postgres-rw:5432/recon
      - RECON_ANONYMOUS_LIVE=false
      - RECON_TRUSTED_PROXIES=10.0.0.0/8
patches:
  - target: { kind: Ingress }
    patch: |
      - { op: replace, path: /spec/rules/0/host, value: recon.example.com }
      - { op: add, path: /spec/tls, value: [{ hosts: [recon.example.com], secretName: recon-tls }] }
replacements:
  - path: role-secrets.yaml
