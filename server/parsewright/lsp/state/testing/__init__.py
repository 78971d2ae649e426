"""Cases and scratch texts, which follow the unsaved grammar."""
