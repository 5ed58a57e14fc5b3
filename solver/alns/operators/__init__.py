"""Ways to change routes. They propose changes, and `routes` says what those would cost."""
