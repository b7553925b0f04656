// A layout describes tables once, for both SQLite and Keyfold:
//   { issues: { fields: ['title'], links: { labels: { key: 'labelIds', to: 'labels', inverse: 'issues', each: true } } } }
// Every table has an `id`. A link is loose, unless it has an `onDelete`.
import { ignoreCase, table } from 'keyfold';

export const linksOf = (layout, name) => Object.entries(layout[name].links ?? {});

export const columnsOf = (layout, name) => [
  'id',
  ...layout[name].fields,
  ...linksOf(layout, name).map(([, { key }]) => key),
];

/** A table's relations by name, worked out here again so that a fault in Keyfold's naming would show. */
export function relationsOf(layout, name) {
  const own = linksOf(layout, name).map(([relation, link]) => [relation, { ...link, many: !!link.each }]);
  const inverses = Object.keys(layout).flatMap((other) =>
    linksOf(layout, other)
      .filter(([, link]) => link.to === name)
      .map(([, link]) => [link.inverse, { ...link, to: other, many: true, isInverse: true }]),
  );
  return Object.fromEntries([...own, ...inverses]);
}

/** Ways to index a table's plain fields. None may change an answer. */
export const INDEXINGS = {
  none: () => [],
  hashed: (fields) => fields.map((key) => ({ key })),
  sorted: (fields) => fields.map((key) => ({ key, sorted: true })),
  mixed: (fields) =>
    fields.flatMap((key, place) => {
      const next = fields[(place + 1) % fields.length];
      return [
        { key: [key, next], sorted: true },
        { key, orderBy: place % 2 ? next : `-${next}`, measures: [next] },
        { key, normalize: ignoreCase, sorted: true },
        { key, where: (entity) => entity.id % 2 },
      ];
    }),
};

export function definitionsOf(layout, indexing) {
  const definitions = Object.entries(layout).map(([name, { fields }]) => {
    let definition = table();
    for (const [relation, { key, to, inverse, each, onDelete }] of linksOf(layout, name)) {
      const options = { key, references: to, inverse, each, onDelete, loose: !onDelete };
      definition = definition.index(relation, options);
    }
    indexing(fields).forEach((options, place) => (definition = definition.index(`index${place}`, options)));
    return [name, definition];
  });
  return Object.fromEntries(definitions);
}
