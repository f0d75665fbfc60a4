"""`python -m sharkwidgets`."""

from .cli import main

raise SystemExit(main())
