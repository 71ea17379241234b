import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Turns zod schemas into JSON Schema, and keeps those that have an `id` for the document's components. */
export class SchemaConverter {
  readonly named: Record<string, unknown> = {};
  private readonly converted = {
    input: new Map<z.ZodType, JsonSchema>(),
    output: new Map<z.ZodType, JsonSchema>(),
  };

  /** `input` is what a caller may send, and `output` what the gateway gives. */
  of(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    const known = this.converted[io];
    if (!known.has(schema)) known.set(schema, this.convert(schema, io));
    return known.get(schema)!;
  }

  private convert(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
    // zod would write out a named schema at the top level. Wrapped in an array, it becomes a reference like any other.
    const text = JSON.stringify(z.toJSONSchema(z.array(schema), { io, override: refine }));
    const { items, $defs } = JSON.parse(text.replaceAll('"#/$defs/', '"#/components/schemas/')) as JsonSchema;
    Object.assign(this.named, $defs);
    return items as JsonSchema;
  }
}

function refine({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodTypes; jsonSchema: JsonSchema }): void {
  const { def } = zodSchema._zod;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.default === '') delete jsonSchema.default;
  // zod omits the default of a parameter that is parsed from text, but the document gives such a one its parsed type.
  if (def.type === 'default' && (jsonSchema.type === 'integer' || jsonSchema.type === 'boolean'))
    jsonSchema.default = def.defaultValue;
  // zod cannot tell whether a preprocessed key is optional, so each key is tried with no value.
  if (def.type === 'object') {
    const required = Object.keys(def.shape).filter((key) => !z.safeParse(def.shape[key]!, undefined).success);
    jsonSchema.required = required.length > 0 ? required : undefined;
  }
}
