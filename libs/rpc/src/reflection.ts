import { BinaryReader } from '@bufbuild/protobuf/wire';
import type { PackageDefinition } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { service as health } from 'grpc-health-check';
import { descriptorSet } from './descriptors.js';

/** Server reflection that lists these services, and health. */
export function reflectionOf(services: readonly string[]): ReflectionService {
  const definitions = {
    own: { fileDescriptorProtos: compiledProtos() },
    health: health['Check']!.requestType,
  };
  return new ReflectionService(definitions as unknown as PackageDefinition, {
    services: [...services, 'grpc.health.v1.Health'],
  });
}

/** The files of buf's descriptor set. Parsing proto/ here would be slower, and lose its file names and imports. */
function compiledProtos(): Uint8Array[] {
  const set = new BinaryReader(descriptorSet());
  const files: Uint8Array[] = [];
  while (set.pos < set.len) {
    // The set has one repeated field, so every tag is the same.
    set.tag();
    files.push(set.bytes());
  }
  return files;
}
