import { Module } from '@nestjs/common';
import { SharedModule } from '../shared.module.js';
import { DnstapListener } from './dnstap-listener.js';

/** Receives the DNS responses that resolvers send as they happen. */
@Module({
  imports: [SharedModule],
  providers: [DnstapListener],
})
export class SensorsModule {}
