"""Times Kinema, by itself and beside other engines. Start at run.py; docs/performance.md has the method."""
