"""The windows of an array: its lines, its tiles, and the cells around each cell."""
