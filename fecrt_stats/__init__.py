"""The statistics of the faecal egg count reduction test."""
