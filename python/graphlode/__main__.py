"""``python -m graphlode``."""

import sys

from graphlode._cli import main

sys.exit(main())
