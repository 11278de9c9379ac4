"""Widgets, plots and pages for the faecal egg count reduction test."""
