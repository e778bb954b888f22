"""The cdfs that everything else is derived from: built in, or a user's."""
