"""`python -m tablestats`."""

import sys

from tablestats.cli import main

sys.exit(main())
