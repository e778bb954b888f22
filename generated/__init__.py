"""Generated from derive/families.py by `make generate`. Do not edit."""
