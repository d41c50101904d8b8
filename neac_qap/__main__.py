"""Run the command line, as `python -m neac_qap`."""

import sys

from neac_qap.cli import main

sys.exit(main())
