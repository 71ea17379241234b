import { Module } from '@nestjs/common';
import { Clock } from '#runtime';
import { Database } from '#storage';
import { Admissions } from './admission/admissions.js';
import { Reservations } from './admission/reservations.js';
import { Counters } from './counting/counters.js';
import { Meter } from './counting/meter.js';
import { EnvoyController } from './envoy/envoy.controller.js';
import { IngressLimits } from './envoy/ingress-limits.js';
import { Rules } from './envoy/rules.js';
import { Keyring } from './keys/keyring.js';
import { KeysController } from './keys/keys.controller.js';
import { Keys } from './keys/keys.js';
import { RatelimitController } from './ratelimit.controller.js';
import { StatusController } from './status.controller.js';
import { countersFromSettings } from './storage/counter-store.js';
import { KeyRepository } from './storage/key.repository.js';
import { schema } from './storage/schema.js';

@Module({
  controllers: [RatelimitController, KeysController, EnvoyController, StatusController],
  providers: [
    Database.provider(schema),
    { provide: Counters, useFactory: countersFromSettings, inject: [Database] },
    { provide: Rules, useFactory: () => Rules.fromSettings() },
    Admissions,
    Reservations,
    Clock,
    IngressLimits,
    KeyRepository,
    Keyring,
    Keys,
    Meter,
  ],
})
export class RatelimitModule {}
