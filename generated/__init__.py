"""Generated from derive/families/builtin.py by `make generate`. Do not edit."""
