"""LiteLLM's proxy, as the `litellm` command starts it. It prints the hosts that it reaches and what it would log."""

import json
import os

from tests.stacks.loopback import confine


def say(label, value):
    os.write(1, f"\n{label} {json.dumps(value, default=str)}\n".encode())


if __name__ == "__main__":
    confine(lambda host: say("HOST", host))

    import litellm
    from litellm.integrations.custom_logger import CustomLogger
    from litellm.proxy.proxy_cli import ProxyInitializationHelpers

    class Log(CustomLogger):
        async def async_log_success_event(self, kwargs, response_obj, start_time, end_time):
            say("LOGGED", kwargs["standard_logging_object"]["metadata"]["spend_logs_metadata"])

    litellm.callbacks.append(Log())
    # uvloop opens its sockets where Python's audit hooks do not see them.
    ProxyInitializationHelpers.get_loop_type = ProxyInitializationHelpers._get_loop_type = staticmethod(
        lambda: "asyncio"
    )
    litellm.run_server()
