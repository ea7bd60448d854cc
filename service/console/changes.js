// The what-if changes that a result rests on. They are read from its premises, and nothing else keeps them.

export const CHANGES = ["groups", "absent", "present", "apart"];
const LONGEST_NAME = 1000;

/**
 * `groups` and `blocs` are maps from a name to its members. The blocs are the groups that were there before the first
 * change, as when they come from the file.
 */
export function changesOf({ premises, before }) {
  const valuesOf = (field) => premises.filter((premise) => premise.field === field).map(({ value }) => value);
  const groupsIn = (field) => new Map(valuesOf(field).flatMap(Object.entries));
  const groups = groupsIn("groups");
  const blocs = before ? groupsIn("groups_before") : groups;
  return { groups, blocs, absent: valuesOf("absent"), present: valuesOf("present"), apart: valuesOf("apart") };
}

const isBloc = ({ groups, blocs }, name) => blocs.get(name)?.length === groups.get(name).length;

export function isChanged(changes) {
  const { groups, absent, present, apart } = changes;
  return absent.length + present.length + apart.length > 0 || [...groups.keys()].some((name) => !isBloc(changes, name));
}

/** Writes the changes as the fields of a request that starts from the result. Null removes a field. */
export function asFields(changes, kind) {
  const list = (items) => (items.length ? items : null);
  const object = (groups) => (groups.size ? Object.fromEntries(groups) : null);
  const showsBefore = kind === "ranking" && isChanged(changes);
  return {
    groups: object(changes.groups),
    absent: list(changes.absent),
    present: list(changes.present),
    apart: list(changes.apart),
    before: showsBefore || null,
    groups_before: showsBefore ? object(changes.blocs) : null,
  };
}

const without = (groups, names) => new Map([...groups].filter(([name]) => !names.includes(name)));

/** Splits some members into the blocs that they fill, and single players. Each part is a name with its members. */
function partsOf(members, blocs) {
  const whole = [...blocs].filter(([, inBloc]) => members.includes(inBloc[0]));
  const single = members.filter((name) => !whole.some(([, inBloc]) => inBloc.includes(name)));
  return { blocs: whole, names: [...whole.map(([name]) => name), ...single] };
}

/** Puts the names that `replace` gives for each player into the changes that name players. */
function renamed({ absent, present, apart }, replace) {
  const pairs = apart.flatMap(([one, other]) => replace(one).flatMap((a) => replace(other).map((b) => [a, b])));
  const distinct = new Map(pairs.map((pair) => [JSON.stringify(pair.toSorted()), pair]));
  return { absent: absent.flatMap(replace), present: present.flatMap(replace), apart: [...distinct.values()] };
}

/** A group that is merged again gives way to the new one. In a pair, a member of each of its parts stands for it. */
function merged(changes, names) {
  const { groups, blocs } = changes;
  const members = names.flatMap((name) => groups.get(name) ?? [name]);
  const standIns = (group) => partsOf(groups.get(group), blocs).names.map((part) => blocs.get(part)?.[0] ?? part);
  const pairs = renamed(changes, (name) => (names.includes(name) && groups.has(name) ? standIns(name) : [name]));
  const merger = names.join(" & ").slice(0, LONGEST_NAME);
  return { ...changes, ...pairs, groups: without(groups, names).set(merger, members) };
}

/** A merger gives way to what it was made of, and a bloc to its members. Whatever was said of it is said of those. */
function split(changes, group) {
  const blocs = isBloc(changes, group) ? without(changes.blocs, [group]) : changes.blocs;
  const parts = partsOf(changes.groups.get(group), blocs);
  const groups = new Map([...without(changes.groups, [group]), ...parts.blocs]);
  return { groups, blocs, ...renamed(changes, (name) => (name === group ? parts.names : [name])) };
}

/** Adds a change of one of the four kinds, about some players. */
export function withChange(changes, field, names) {
  if (field === "groups") return merged(changes, names);
  const pairs = () => names.flatMap((first, place) => names.slice(place + 1).map((second) => [first, second]));
  const added = { ...changes, [field]: [...changes[field], ...(field === "apart" ? pairs() : names)] };
  return { ...added, ...renamed(added, (name) => [name]) };
}

/** Takes back the change that one premise states. */
export function withoutChange(changes, { field, value }) {
  if (field === "groups") return split(changes, Object.keys(value)[0]);
  return { ...changes, [field]: changes[field].filter((other) => JSON.stringify(other) !== JSON.stringify(value)) };
}

export const unchanged = ({ blocs }) => ({ groups: blocs, blocs, absent: [], present: [], apart: [] });
