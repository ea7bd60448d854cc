"""All the proposers. They know nothing of each other, and may be wrong: whatever they suggest is tried and judged.

Each layout has one that makes a recipe of the hints. The others look at a sample, and suggest more hints. An evident
proposal is taken without a question if nothing else makes sense, and is asked about even if the plain reading does.
"""

from collections.abc import Callable

from core.formats import recipes
from core.formats.files import File
from core.formats.hints import Hints
from core.formats.proposers import (
    coalitions,
    games,
    gates,
    groups,
    indicators,
    members,
    set_tables,
    sets,
    sheets,
    sides,
    texts,
    votes,
    weights,
)
from core.formats.proposers.draft import Draft
from core.formats.proposers.foreign import refuse_foreign
from core.formats.proposers.source import Source
from core.formats.recipes import KINDS, Recipe
from core.model.errors import Proposal

RECIPE_PROPOSERS: dict[type[Recipe], Callable[[Draft], Recipe]] = {
    recipes.FaultTree: gates.fault_tree,
    recipes.Gates: gates.gates,
    recipes.Vector: games.vector,
    recipes.SetColumn: set_tables.set_column,
    recipes.SetMatrix: set_tables.set_matrix,
    recipes.Equations: games.equations,
    recipes.Coalitions: coalitions.coalitions,
    recipes.Indicators: indicators.indicators,
    recipes.Weights: weights.weights,
    recipes.BracketedVote: games.bracketed_vote,
    recipes.Formula: texts.formula,
    recipes.Notation: texts.notation,
    recipes.SetLines: sets.set_lines,
}
"""Each makes a recipe of its kind, or raises `Misfit`. Any other refusal says that the file is faulty or unclear."""
SHEET_PROPOSERS = [sheets.by_position, sheets.after_colons, sheets.bulleted, gates.ragged_gates]
TABLE_PROPOSERS = [
    members.gate_table,
    sheets.turned,
    groups.gathered,
    groups.sliced,
    votes.counted,
    votes.elections,
    members.marked,
    members.two_levels,
    members.left_out,
    members.coded_members,
    members.paths,
]


def kinds_to_try(source: Source) -> list[type[Recipe]]:
    """List the kinds of recipe that the hints leave open. Raises a `Refusal` for a file that no layout reads."""
    refuse_foreign(source.sheet)
    if source.hints.complete_kind:
        return [source.hints.complete_kind]
    layout = source.hints.layout or ("notation" if texts.is_latex_notation(Draft(source)) else None)
    named = [kind for kind in KINDS if layout in (None, kind.layout)]
    # If the hints suit none, the layout that fits the file says which of them means nothing to it.
    return list(filter(source.hints.suit, named)) or named


def proposals(file: File, hints: Hints) -> list[Proposal]:
    """Collect the further hints that are suggested, but for any that go against a field which the user has set."""
    if hints.complete_kind:
        return []
    sheet, table = file.sample_sheet(hints), file.sample_table(hints)
    # Whatever else is proposed for stacked tables would be about all of them at once.
    found = list(sheets.stacked_blocks(sheet, has_quota=bool(hints.quota))) if sheet and not hints.block else []
    if not found:
        found = [proposal for proposer in SHEET_PROPOSERS for proposal in proposer(sheet)] if sheet else []
        # Likewise for two sides, of which the others would see only one.
        proposers = [sides.two_sides] if table and sides.opposing_sides(table, hints) else TABLE_PROPOSERS
        found += [proposal for proposer in proposers for proposal in proposer(table, hints)] if table else []
    return [proposal for proposal in found if not hints.contradicts(proposal.fields)]
