import sys

from pipedesk.cli.main import main

sys.exit(main())
