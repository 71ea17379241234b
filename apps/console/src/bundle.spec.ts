import { build } from 'vite';
import { ROOT } from '#test/environment';

it("has the package's HTTP client, and none of the schemas behind its types", async () => {
  const { output }: any = await build({ root: `${ROOT}apps/console`, build: { write: false } });
  const modules: string[] = output.flatMap(({ moduleIds = [] }: any) => moduleIds);
  expect(modules).toContainEqual(expect.stringContaining('libs/api/src/client/client.ts'));
  expect(modules.filter((path) => /node_modules\/zod\/|libs\/api\/src\/routes/.test(path))).toEqual([]);
});
