"""Writing a number of minutes as a clock time."""

MINUTES_A_DAY = 24 * 60


def clock_text(minutes: float, *, with_seconds: bool = False) -> str:
    """Write HH:MM, and add the seconds if there are any. The hours may pass 24."""
    whole, seconds = divmod(round(minutes * 60), 60)
    text = f"{whole // 60:02}:{whole % 60:02}"
    return f"{text}:{seconds:02}" if seconds or with_seconds else text
