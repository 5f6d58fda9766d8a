"""Reading, running, checking, drafting and handing out lessons."""
