"""Which faults of a provider are worth another try, and which end the run."""

import os
import re

from lingcomp_evaluation.models.calls import CallFailed, CallsStopped, Usage

_QUOTA = re.compile(
    r"insufficient.(quota|credit|balance|fund)|current quota|per.day|daily|monthly|spend(ing)? limit", re.I
)
_SECRET_NAME = re.compile(r"KEY|TOKEN|SECRET|PASSWORD")
_SHORTEST_SECRET = 8
_LONGEST_PAUSE = 120.0
_TRANSIENT = (408, 409, 429)
_LASTING = {401: "refused the key", 402: "has no credit left", 404: "was not found"}


def without_secrets(message: str, *secrets: str) -> str:
    """Providers quote a refused key back, and messages end up in logs and reports."""
    named = [value for name, value in os.environ.items() if _SECRET_NAME.search(name.upper())]
    for secret in filter(None, [*secrets, *(value.strip() for value in named if len(value) >= _SHORTEST_SECRET)]):
        message = message.replace(secret, "[key]")
    return message


def failure(
    model: str, status: int | None, message: str, *, wait: float | None = None, usage: Usage | None = None
) -> CallFailed:
    """`status` is None where there was no HTTP error to tell: a time-out, or a fault inside a 200."""
    detail = " ".join(without_secrets(message).split())[:300]
    if status in _LASTING:
        return CallsStopped(f"{model} {_LASTING[status]} ({status}): {detail}", usage=usage)
    if _QUOTA.search(message) or (status == 429 and (wait or 0) > _LONGEST_PAUSE):
        return CallsStopped(f"{model} has used up its quota: {detail}", usage=usage)
    retry = status is None or status in _TRANSIENT or status >= 500
    reason = f"{model} failed{f' ({status})' if status else ''}: {detail}"
    return CallFailed(reason, retry=retry, wait=wait and min(wait, _LONGEST_PAUSE), usage=usage)
