"""`python -m service` is the `coalrank` command."""

from service.cli import main

main(prog_name="coalrank")
