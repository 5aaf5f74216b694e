"""The time that the hook adds to a request of 100,000 tokens: `python -m tests.stacks.added_time`."""

import json
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from urllib.request import Request, urlopen

from tests.core.histories import step, user
from tests.core.providers import tokens
from tests.stacks.gateway import KEY, ROOT, running
from tests.stacks.loopback import confine
from tests.stacks.stand_in import report, serving
from tests.test_docs import blocks

RUNS, NEXT_CALLS, TOKENS = 8, 5, 100_000


def requests_of(run):
    """The first is new to the proxy, and each of the others has one more step."""
    history = [user("Which orders go to Oslo?")]
    pages = iter(range(1000 * run, 1000 * (run + 1)))
    while tokens(history) < TOKENS:
        history += step(page := next(pages), report(page))
    yield history
    for _ in range(NEXT_CALLS):
        yield (history := history + step(page := next(pages), report(page)[:2000]))


def seconds(gateway, messages):
    body = json.dumps({"model": "gpt", "messages": messages}).encode()
    headers = {"Authorization": f"Bearer {KEY}", "Content-Type": "application/json"}
    time.sleep(0.2)  # the proxy logs a request after it has answered
    start = time.perf_counter()
    with urlopen(Request(f"{gateway.address}/v1/chat/completions", body, headers)) as reply:
        reply.read()
    return time.perf_counter() - start


def main():
    confine(lambda host: None)
    config = "".join(blocks(ROOT / "docs" / "gateway.md", "yaml"))
    with ExitStack() as stack:
        provider = stack.enter_context(serving())
        folders = [Path(stack.enter_context(tempfile.TemporaryDirectory())) for _ in range(2)]
        configs = config.partition("litellm_settings")[0], config
        gateways = [stack.enter_context(running(*one, provider.address)) for one in zip(configs, folders, strict=True)]
        # The first run loads what either proxy needs.
        _, *runs = [[[seconds(one, sent) for one in gateways] for sent in requests_of(run)] for run in range(RUNS + 1)]
    for label, pairs in [("new", [run[0] for run in runs]), ("next", [pair for run in runs for pair in run[1:]])]:
        without, hooked = (1000 * median(times) for times in zip(*pairs, strict=True))
        print(f"{label}: {without:.0f} ms without the hook, {hooked:.0f} ms with it ({hooked / without:.1f}x)")


if __name__ == "__main__":
    main()
