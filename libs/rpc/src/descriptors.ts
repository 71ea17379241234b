import { readFileSync } from 'node:fs';
import { fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorSetSchema, MethodOptions_IdempotencyLevel as Level } from '@bufbuild/protobuf/wkt';

/** What the protos say of an RPC that the generated code leaves out. */
export interface Declaration {
  /** The name of its request message, without the package. */
  readonly request: string;
  /** Whether its `idempotency_level` says that sending it twice does what sending it once does. */
  readonly isIdempotent: boolean;
}

let declarations: Map<string, Declaration> | undefined;

/** The protos as buf compiled them: a serialised FileDescriptorSet. */
export function descriptorSet(): Buffer {
  return readFileSync(new URL(import.meta.resolve('#descriptors')));
}

/** `path` is as on the wire: `/package.Service/Method`. */
export function declarationOf(path: string): Declaration | undefined {
  return (declarations ??= new Map(readDeclarations())).get(path);
}

function* readDeclarations(): Generator<[string, Declaration]> {
  for (const file of fromBinary(FileDescriptorSetSchema, descriptorSet()).file) {
    for (const service of file.service) {
      for (const { name, inputType, options } of service.method) {
        const level = options?.idempotencyLevel;
        yield [
          `/${file.package}.${service.name}/${name}`,
          {
            request: inputType.slice(inputType.lastIndexOf('.') + 1),
            isIdempotent: level === Level.NO_SIDE_EFFECTS || level === Level.IDEMPOTENT,
          },
        ];
      }
    }
  }
}
