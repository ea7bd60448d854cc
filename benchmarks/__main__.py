from importlib import import_module
from pathlib import Path

import click

WITH_CASES = ["scale", "structures", "what_if", "estimates", "reach"]
USUAL = [
    "rankings",
    "certainty",
    "coverage",
    *WITH_CASES,
    "simulations",
    "files",
    "packed",
    "limits",
    "service",
    "batches",
    "console",
]


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice([*USUAL, "soak"]))
@click.option("--cases", type=click.Path(exists=True, path_type=Path), help=f"Cases, for {', '.join(WITH_CASES)}.")
def main(groups: list[str], cases: Path | None) -> None:
    """Print a Markdown table for each group. `service` and `soak` add PostgreSQL if it has a test URL."""
    for group in groups or USUAL:
        print(f"\n## {group}\n\n| Work | Measured | Aim |\n| --- | --- | --- |", flush=True)
        run = import_module(f"benchmarks.{group}").run
        run(cases) if group in WITH_CASES else run()


main()
