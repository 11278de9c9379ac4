"""Analysing a user's own counts. Internal.

`record`, `saved` and `terminal` import no widget, so the command line and reports can use them.
"""
