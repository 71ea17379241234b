import { Column, Entity, PrimaryColumn } from 'typeorm';

/** What is stored about a feed apart from its listings. It is written in the transaction of each snapshot. */
@Entity('feed')
export class Feed {
  @PrimaryColumn('text', { collation: 'C', primaryKeyConstraintName: 'feed_pkey' })
  name!: string;

  /** What it lists, such as "attacks". Empty when unknown. */
  @Column('text')
  category!: string;

  /** The time of the snapshot that gave the category, in Unix seconds. */
  @Column('bigint', { name: 'category_at' })
  categoryAt!: string;

  /** Grows with each change, so that replicas read again only the feeds that changed. */
  @Column('integer', { default: 0 })
  revision!: number;
}
