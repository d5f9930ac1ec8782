"""Where the packaged program starts."""

import os
import sys

from pipedesk.cli.main import main

if sys.platform == "linux":
    # The loader has read this by now. Left set, it would give our libraries to a browser that we start.
    os.environ["LD_LIBRARY_PATH"] = os.environ.get("LD_LIBRARY_PATH_ORIG", "")

sys.exit(main())
