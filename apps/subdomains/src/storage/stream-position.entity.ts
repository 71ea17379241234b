import { Column, Entity, PrimaryColumn } from 'typeorm';

/** How far a stream has been merged. */
@Entity('stream_positions')
export class StreamPosition {
  @PrimaryColumn('text', { primaryKeyConstraintName: 'stream_positions_pkey' })
  stream!: string;

  @Column('text')
  position!: string;

  @Column('timestamptz', { name: 'advanced_at', default: () => 'now()' })
  advancedAt!: Date;
}
