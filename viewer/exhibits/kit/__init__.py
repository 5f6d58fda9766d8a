"""What exhibits are made of."""
