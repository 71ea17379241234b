import { z } from 'zod';

export const discoverBody = z.strictObject({
  words: z.array(z.string({ error: 'must be text' }), { error: 'must be a list of words' }).default([]),
});
