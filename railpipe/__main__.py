import sys

from railpipe.cli.main import main

sys.exit(main())
