import sys

from parsewright.cli import main

sys.exit(main())
