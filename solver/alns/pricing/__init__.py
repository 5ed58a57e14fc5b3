"""What routes cost and which rules they break: as they are, and as operators propose them."""
