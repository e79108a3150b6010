"""What all lightpath problems share."""
