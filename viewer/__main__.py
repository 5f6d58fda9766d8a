"""`python -m viewer` is the same program as `gimbal-lab`."""

import sys

from viewer.cli import main

sys.exit(main())
