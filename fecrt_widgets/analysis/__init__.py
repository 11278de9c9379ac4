"""Analysing a user's own counts. Internal.

`record` and `saved` import no widget, and are shared with the command line and the reports.
"""
