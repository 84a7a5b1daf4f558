"""The sequences that are edited, and many ranges of them."""
