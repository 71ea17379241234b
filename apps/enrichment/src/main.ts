import { runService } from '#rpc';
import { Database } from '#storage';
import { EnrichmentModule } from './enrichment.module.js';

await runService('enrichment', EnrichmentModule, Database);
