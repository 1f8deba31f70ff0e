"""Failures that a person can act on. The command line prints them without a traceback."""

REPAIR_ADVICE = "Run `hullgauge verify`, then `hullgauge rebuild`."


class HullgaugeError(Exception):
    """Our own failure, or the machine's. The input is not at fault, and a rerun may succeed."""

    exit_status = 3


class UsageError(HullgaugeError):
    """A wrong argument or setting. A rerun fails the same way until it is mended."""

    exit_status = 2


def invalid_settings(source: object, error: Exception) -> UsageError:
    """Word a TOML or pydantic failure by place and cause, leaving out values, which may be secrets."""
    from pydantic import ValidationError

    if not isinstance(error, ValidationError):
        return UsageError(f"{source}: {error}")
    faults = (
        f"{'.'.join(map(str, fault['loc']))}: {fault['msg'].removeprefix('Value error, ')}".removeprefix(": ")
        for fault in error.errors()
    )
    return UsageError(f"{source}: {'; '.join(faults)}")


def in_words(error: BaseException) -> str:
    """As a sentence. Servers' libraries raise with bytes, or with nothing at all."""
    said = error.args[0].decode(errors="replace") if error.args and isinstance(error.args[0], bytes) else str(error)
    return f"{said.rstrip('.') or type(error).__name__}."
