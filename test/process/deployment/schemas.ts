const PACKAGES: Record<string, string> = { 'postgresql.cnpg.io/v1': '@kubernetes-models/cloudnative-pg' };

/** Checks a manifest against the schema of its kind, and throws what is wrong with it. */
export async function validate(manifest: any) {
  const { apiVersion, kind } = manifest;
  const models = await import(`${PACKAGES[apiVersion] ?? 'kubernetes-models'}/${apiVersion}/${kind}`);
  const model = new models[kind](structuredClone(manifest));
  model.validate();
  const unknown = [...unknownFields(model, () => isValid(model), kind)];
  if (unknown.length > 0) throw new Error(`unknown fields: ${unknown.join(', ')}`);
}

/** The schemas let unknown fields through, so those are the ones that may hold even a value that JSON lacks. */
function* unknownFields(parent: any, stillValid: () => boolean, path: string): Generator<string> {
  for (const [key, value] of Object.entries(parent)) {
    parent[key] = Symbol('nonsense');
    const isUnknown = stillValid();
    parent[key] = value;
    if (isUnknown) yield `${path}.${key}`;
    else if (value && typeof value === 'object') yield* unknownFields(value, stillValid, `${path}.${key}`);
  }
}

function isValid(model: { validate(): void }) {
  try {
    model.validate();
    return true;
  } catch {
    return false;
  }
}
