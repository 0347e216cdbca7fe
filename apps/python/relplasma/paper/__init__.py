"""Redoes the tables and figures of the paper that the schemes come from."""
