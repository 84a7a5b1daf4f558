"""What is missing, equal and ordered among single values and instants."""
