"""What every part may use: errors, the checks of arguments, and their types."""
