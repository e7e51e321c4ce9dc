#!/usr/bin/env python
from vigie.cli import main

if __name__ == "__main__":
    main()
