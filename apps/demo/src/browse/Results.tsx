import { type ReactNode, useMemo } from 'react';
import { formatNumber } from '../format.js';
import { Explanation, type FirstRun } from '../query/Explanation.js';
import type { Field } from '../query/fields.js';
import { GroupTable, type Total } from '../query/GroupTable.js';
import { groupsOf, narrowed } from '../query/spec.js';
import { linkTo, navigate } from '../shell/route.js';
import { useSelector } from '../world/hooks.js';
import { type CityRow, placeOf, type Scope, specOf } from '../world/queries.js';
import { CityTable } from './CityTable.js';

const TOTALS: readonly Total<CityRow>[] = [
  { label: 'People', of: (cities) => cities.stats('population').sum },
  { label: 'Cities', of: (cities) => cities.size },
  { label: 'Mean', of: (cities) => cities.stats('population').mean },
  { label: 'Largest', of: (cities) => cities.stats('population').max },
];

const REGION: Field = { path: 'region', label: 'Region', kind: 'text' };

interface ResultsProps {
  readonly scope: Scope;
  readonly city: number | undefined;
  readonly fields: readonly Field[];
  readonly run: FirstRun;
}

/** The query for a scope, and under it the cities or their groups. */
export function Results({ scope, city, fields, run }: ResultsProps): ReactNode {
  const { where = {}, groupBy } = scope;
  const isInCountry = placeOf(scope).country !== undefined;
  const groupable = useMemo(
    () => [...fields.filter(({ kind }) => kind === 'text'), ...(isInCountry ? [REGION] : [])],
    [fields, isInCountry],
  );
  const isFiltered = Object.keys(where).length > 0;

  return (
    <div className="results">
      <Explanation
        table="cities"
        spec={specOf(scope)}
        run={run}
        groupable={groupable}
        onGroup={(path) => navigate(linkTo({ ...scope, groupBy: path }))}
        onClear={isFiltered ? () => navigate(linkTo({ ...scope, where: {} })) : undefined}
      />
      {groupBy === undefined ? (
        <CityTable scope={scope} city={city} />
      ) : (
        <Groups
          key={groupBy}
          scope={scope}
          field={
            groupable.find(({ path }) => path === groupBy) ?? { ...REGION, path: groupBy, label: groupBy }
          }
        />
      )}
    </div>
  );
}

function Groups({ scope, field }: { scope: Scope; field: Field }): ReactNode {
  const groups = useSelector((world) => groupsOf<CityRow>(world, 'cities', specOf(scope)));
  if (groups.length === 0) return <p className="empty">There are no cities to group.</p>;
  return (
    <GroupTable
      groups={groups}
      field={field}
      totals={TOTALS}
      format={formatNumber}
      onOpen={(key) => navigate(linkTo(narrowed({ ...scope, groupBy: undefined }, { [field.path]: key })))}
    />
  );
}
