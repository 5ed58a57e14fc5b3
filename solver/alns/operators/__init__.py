"""Ways to change routes. They propose changes, and `pricing` says what those would cost."""
