from importlib import import_module
from pathlib import Path

import click

WITH_CASES = ["scale", "structures", "what_if", "estimates", "reach"]
USUAL = [
    "rankings",
    "certainty",
    "coverage",
    *WITH_CASES,
    "sides",
    "real",
    "simulations",
    "axioms",
    "files",
    "packed",
    "limits",
    "api",
    "service",
    "batches",
    "console",
]


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice([*USUAL, "release", "soak"]))
@click.option("--cases", type=click.Path(exists=True, path_type=Path), help=f"Cases, for {', '.join(WITH_CASES)}.")
@click.option("--published", type=click.Path(exists=True, path_type=Path), help="Clones of public data, for real.")
@click.option("--baseline", type=click.Path(exists=True, path_type=Path), help="Another checkout, for release.")
def main(groups: list[str], cases: Path | None, published: Path | None, baseline: Path | None) -> None:
    """Print a Markdown table for each group. Those of the service add PostgreSQL if it has a test URL."""
    for group in groups or USUAL:
        print(f"\n## {group}\n\n| Work | Measured | Aim |\n| --- | --- | --- |", flush=True)
        run = import_module(f"benchmarks.{group}").run
        if group in WITH_CASES:
            run(cases)
        elif group == "real":
            run(published)
        elif group == "release":
            run(baseline)
        else:
            run()


main()
