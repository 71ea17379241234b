import { create, createFileRegistry, fromBinary } from '@bufbuild/protobuf';
import {
  type FileDescriptorProto,
  FileDescriptorProtoSchema,
  FileDescriptorSetSchema,
} from '@bufbuild/protobuf/wkt';
import { credentials, loadPackageDefinition, makeGenericClientConstructor, Metadata } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { service } from 'grpc-health-check';
import { ROOT } from '#test/environment';

const PROTO = `${ROOT}node_modules/@grpc/reflection/build/proto/grpc/reflection/v1/reflection.proto`;
const { ServerReflection } = (loadPackageDefinition(loadSync(PROTO)) as any).grpc.reflection.v1;
const Health = makeGenericClientConstructor(service, 'Health');

export const healthAt = (address: string): any => new Health(address, credentials.createInsecure());
export const reflectionAt = (address: string) => new ServerReflection(address, credentials.createInsecure());

async function reflect(address: string, token: string, request: object) {
  const client = reflectionAt(address);
  const call = client.serverReflectionInfo(Metadata.fromHttp2Headers({ authorization: `Bearer ${token}` }));
  call.end(request);
  const [reply] = await Array.fromAsync<any>(call).finally(() => client.close());
  return reply;
}

export async function servicesAt(address: string, token: string): Promise<string[]> {
  const reply = await reflect(address, token, { listServices: '*' });
  return reply.listServicesResponse.service.map(({ name }: any) => name).sort();
}

/** The file that declares a symbol, and then those that it needs. */
export async function filesOf(address: string, token: string, symbol: string) {
  const reply = await reflect(address, token, { fileContainingSymbol: symbol });
  const files: Buffer[] = reply.fileDescriptorResponse.fileDescriptorProto;
  return files.map((file) => fromBinary(FileDescriptorProtoSchema, file));
}

/** Throws unless the files hold all that the first one imports, however indirectly. */
export function registryOf(files: FileDescriptorProto[]) {
  const withImports = (file: FileDescriptorProto): FileDescriptorProto[] => [
    ...file.dependency.flatMap((path) => withImports(files.find(({ name }) => name === path)!)),
    file,
  ];
  return createFileRegistry(create(FileDescriptorSetSchema, { file: [...new Set(withImports(files[0]!))] }));
}
