"""The one reader: a range and a declared table in, typed columns or a refusal out.

docs/ranges.md has its rules, and docs/architecture.md its modules.
"""
