"""The names of solutions and axioms for people, as they stand within a sentence."""

TITLES = {
    "lexcel": "lex-cel",
    "l1": "L(1)",
    "dual_lexcel": "dual lex-cel",
    "l2": "L(2)",
    "lp": "Lp",
    "lp_star": "Lp*",
    "ordinal_banzhaf": "ordinal Banzhaf",
    "copeland": "Copeland",
    "kramer_simpson": "Kramer-Simpson",
    "cp_majority": "CP-majority",
    "dominance": "dominance",
    "cumulative_dominance": "cumulative dominance",
    "shapley": "Shapley value",
    "banzhaf": "Banzhaf value",
    "birnbaum": "Birnbaum importance",
    "criticality": "criticality",
    "risk_achievement": "risk achievement worth",
    "risk_reduction": "risk reduction worth",
    "least_squares": "least-squares estimate",
}


def title(solution: str) -> str:
    """A solution without a title goes by its name."""
    return TITLES.get(solution, solution)


def axiom_title(axiom: str) -> str:
    """Write an axiom's name as words.

    >>> axiom_title("per_size_anonymity"), axiom_title("strict_desirability")
    ('per-size anonymity', 'strict desirability')
    """
    return axiom.replace("k_desirability", "k-desirability").replace("per_size", "per-size").replace("_", " ")


def axiom_heading(axiom: str) -> str:
    """Shorten an axiom's name to its initials, for a table of many.

    >>> axiom_heading("independence_from_worst")
    'IFW'
    """
    return "".join(word[0] for word in axiom.split("_")).upper()
