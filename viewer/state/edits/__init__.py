"""What the user can change, by subject. Each edit is a function of the `Lab`."""
