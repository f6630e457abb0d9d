"""`python -m arraypattern`."""

from .cli.main import main

raise SystemExit(main())
