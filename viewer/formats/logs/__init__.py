"""Binary logs, through their own libraries."""
