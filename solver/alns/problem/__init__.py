"""What never changes during a solve: the legs, the rules and the kinds of vehicle."""
