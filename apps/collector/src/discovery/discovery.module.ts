import { Module } from '@nestjs/common';
import { SharedModule } from '../shared.module.js';
import { CertSpotter } from './cert-spotter.js';
import { Crtsh } from './crtsh.js';
import { Discovery } from './discovery.js';
import { DiscoveryController } from './discovery.controller.js';

/** Looks for a domain's names in outside services and in DNS, when a user or a watch asks. */
@Module({
  imports: [SharedModule],
  controllers: [DiscoveryController],
  providers: [CertSpotter, Crtsh, Discovery],
  exports: [Discovery],
})
export class DiscoveryModule {}
