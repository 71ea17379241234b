import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Properties } from '#global-irt';

@Entity('teams')
export class TeamRow {
  @PrimaryColumn('text', { primaryKeyConstraintName: 'teams_pkey' })
  id!: string;

  @Column('json')
  properties!: Properties;

  @Column('text')
  source!: string;
}
