import type { VNode } from 'preact';
import type { DirectoryPage } from '#api';
import { type Query, useApi } from '../../api/use-query.js';
import {
  ChoiceFilter,
  ClearFilters,
  FilterBar,
  PAGE_SIZE,
  UrlPager,
  useFilters,
  useOffset,
  WordsFilter,
} from '../../ui/filters.js';
import { Page } from '../../ui/page.js';
import { Empty, Loaded } from '../../ui/states.js';
import { plural } from '../../ui/values.js';
import { COUNTRIES, REGIONS } from './regions.js';
import { TeamCard } from './team-card.js';
import './teams.css';

const FILTERS = ['q', 'country', 'region'];

function NoTeams({ filtered }: { filtered: boolean }): VNode {
  return (
    <Empty title={filtered ? 'No teams match' : 'No teams yet'}>
      <div class="advice">
        <p>
          To add teams, <a href="/ui/data?tab=import">import a directory</a>, or fetch FIRST’s with{' '}
          <code>recon sources enable first-teams</code>.
        </p>
        {filtered && <ClearFilters names={FILTERS} />}
      </div>
    </Empty>
  );
}

export function Teams(): VNode {
  const filters = useFilters(...FILTERS);
  const offset = useOffset();
  // With `envelope`, the reply is a page rather than a bare list.
  const found = useApi('GET /global-irt/v1/teams', {
    query: { ...filters, offset, limit: PAGE_SIZE, envelope: true, pretty: false },
  }) as Query<DirectoryPage>;
  return (
    <Page title="Response teams" summary="Whom to tell about an incident, and how to reach them.">
      <FilterBar>
        <WordsFilter label="Name, host or any words" />
        <ChoiceFilter name="country" label="Country" unset="Any country" choices={COUNTRIES} />
        <ChoiceFilter name="region" label="Region" unset="Any region" choices={REGIONS} />
      </FilterBar>
      <Loaded query={found}>
        {({ total, data }) =>
          data.length === 0 ? (
            <NoTeams filtered={offset > 0 || Object.keys(filters).length > 0} />
          ) : (
            <>
              <p class="muted" role="status">
                {plural(total, 'team')}
              </p>
              <div class="columns teams">
                {data.map((team) => (
                  <TeamCard team={team} />
                ))}
              </div>
              <UrlPager total={total} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
