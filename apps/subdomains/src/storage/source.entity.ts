import { Column, Entity, PrimaryGeneratedColumn, Unique } from 'typeorm';

/** Where a row of the name tables came from. It never changes and is never removed, so it can be cached. */
@Entity('sources')
@Unique('sources_digest_key', ['digest'])
export class SourceRow {
  @PrimaryGeneratedColumn('identity', {
    generatedIdentity: 'ALWAYS',
    primaryKeyConstraintName: 'sources_pkey',
  })
  id!: number;

  @Column('text')
  digest!: string;

  @Column('text')
  name!: string;

  /** What the imported file itself says of who saw the row, such as a sensor's ID. */
  @Column('text', { name: 'tool_names', array: true })
  toolNames!: string[];

  /** False where the tool names are the whole of `seen_by`. */
  @Column('boolean', { name: 'shows_name' })
  showsName!: boolean;

  /** Imports have rows of their own, apart from a stream of the same name, so that undoing never replays a stream. */
  @Column('boolean', { name: 'is_import' })
  isImport!: boolean;
}
