"""`python -m coalrank` is the `coalrank` command."""

import sys

from coalrank.local import check_engine

# `-m` puts the working directory first on the import path, and it may have a `core` or a `service` of its own.
if not sys.flags.safe_path:
    sys.path.append(sys.path.pop(0))
try:
    check_engine()
except ImportError as error:
    sys.exit(str(error))

from service.cli import main

main(prog_name="coalrank")
