"""Keeps a process to the servers that the tests start."""

import os
import sys

# Each of these libraries would otherwise fetch or upload something.
OFFLINE = {
    **{
        f"LITELLM_LOCAL_{name}": "True"
        for name in ("MODEL_COST_MAP", "ANTHROPIC_BETA_HEADERS", "AUTOROUTER_PRESETS", "BLOG_POSTS", "POLICY_TEMPLATES")
    },
    "LITELLM_MODE": "PRODUCTION",  # reads no .env file
    "OPENAI_AGENTS_DISABLE_TRACING": "1",
    "NO_PROXY": "127.0.0.1",
    "no_proxy": "127.0.0.1",
    **dict.fromkeys(["OPENAI_API_KEY", "ANTHROPIC_API_KEY", "GOOGLE_API_KEY"], "unused"),
}


def confine(note):
    """`note` is told each host that is looked up or connected to. Any but loopback is refused."""

    def audit(event, arguments):
        if event in ("socket.getaddrinfo", "socket.gethostbyname"):
            host = arguments[0]
        elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
            host = arguments[1][0]
        else:
            return
        note(host := host.decode() if isinstance(host, bytes) else str(host))
        if host != "127.0.0.1":
            raise OSError(f"the tests may not reach {host}")

    os.environ.update(OFFLINE)
    sys.addaudithook(audit)
