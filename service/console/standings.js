// A ranking's result as one row a player, best first, by the same rules as coalrank/standings.py.

/** One more than the number of players who are strictly better. */
function ranksOf({ order, at_least }) {
  const ranks = new Map();
  for (const tie of order ?? []) {
    const rank = ranks.size + 1;
    for (const name of tie) ranks.set(name, rank);
  }
  const below = new Map(Object.entries(at_least ?? {}).map(([name, others]) => [name, new Set(others)]));
  for (const name of below.keys()) ranks.set(name, 1);
  for (const [name, others] of below) for (const other of others) if (!below.get(other).has(name)) ranks.set(other, ranks.get(other) + 1);
  return ranks;
}

/** Of an index, if there is one. Or else of the places in the best coalitions, if lex-cel's scores are there. */
function sharesOf({ players, solutions }, title) {
  const [index, outcome] = Object.entries(solutions).find(([, own]) => own.values) ?? [];
  const amounts = index ? Object.entries(outcome.values) : Object.entries(solutions.lexcel?.scores ?? {}).map(([name, score]) => [name, Number(score[0])]);
  const total = amounts.reduce((sum, [, amount]) => sum + Math.abs(amount), 0);
  if (amounts.length < players.length || !total || !Number.isFinite(total)) return {};
  return { shareOf: index ? title(index) : "places in the best coalitions", shares: new Map(amounts.map(([name, amount]) => [name, amount / total])) };
}

export function standingsOf(result, title) {
  const outcomes = Object.values(result.solutions);
  const allRanks = outcomes.map(ranksOf);
  const taken = allRanks.map((ranks) => [...ranks.values()].reduce((counts, rank) => counts.set(rank, (counts.get(rank) ?? 0) + 1), new Map()));
  const [explained, { reasons = [] } = {}] = Object.entries(result.solutions).find(([, own]) => own.reasons?.length) ?? [];
  const reasonOf = new Map(reasons.map(({ better, text }) => [better, text]));
  const { shareOf, shares } = sharesOf(result, title);
  const rows = result.players.map((player) => ({
    player,
    ranks: allRanks.map((ranks) => ranks.get(player)),
    ties: allRanks.map((ranks, place) => taken[place].get(ranks.get(player)) > 1),
    ranges: outcomes.map(({ certain }) => certain?.ranks[player]),
    share: shares?.get(player),
    reason: reasonOf.get(player) ?? "",
  }));
  rows.sort((one, other) => one.ranks.map((rank, place) => rank - other.ranks[place]).find(Boolean) ?? 0);
  return { rows, solutions: Object.keys(result.solutions), shareOf, explained };
}
