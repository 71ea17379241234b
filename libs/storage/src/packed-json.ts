import { promisify } from 'node:util';
import { constants, gunzip, zstdCompress, zstdDecompress } from 'node:zlib';

const GZIP_FIRST_BYTE = 0x1f;
const FASTEST = { params: { [constants.ZSTD_c_compressionLevel]: 1 }, chunkSize: 256 * 1024 };

/** A value as compressed JSON, for a `bytea` column. It is compressed on another thread. */
export function packJson(value: unknown): Promise<Buffer> {
  return promisify(zstdCompress)(JSON.stringify(value), FASTEST);
}

/** Reads such a column, given as `encode(column, 'base64')`. Release 0.1.0 wrote gzip, and later ones Zstandard. */
export async function unpackJson<T>(base64: string): Promise<T> {
  const packed = Buffer.from(base64, 'base64');
  const json = await (packed[0] === GZIP_FIRST_BYTE ? promisify(gunzip) : promisify(zstdDecompress))(packed);
  return JSON.parse(json.toString()) as T;
}
