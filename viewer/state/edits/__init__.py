"""The changes that a user can make, grouped by subject. Each edit is a function whose first argument is the `Lab`."""
